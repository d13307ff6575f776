//! A shapefile's shapes and their index, as Esri's technical description of 1998 lays them out.
//!
//! Written here, as the `shapefile` crate cannot put a row with no geometry among the others.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::ops::Range;
use std::path::Path;

use super::super::blocks::encode_and_write;
use super::schema::Form;
use super::vertices::{Vertices, Xyz};
use crate::model::sheet::{GeometryKind, Sheet};

const HEADER_BYTES: usize = 100;
const RECORD_HEADER_BYTES: usize = 8;

/// The least and the greatest of each ordinate.
type Extent = [Xyz; 2];

#[derive(Default)]
struct Block {
    records: Vec<u8>,
    /// The bytes of each record, after its header.
    lengths: Vec<usize>,
    extent: Option<Extent>,
}

/// Writes the `.shp` at `path`, and the `.shx` beside it.
pub fn write(path: &Path, sheet: &Sheet, form: Form) -> io::Result<()> {
    let mut shp = File::create(path)?;
    shp.write_all(&[0; HEADER_BYTES])?;
    let (mut index, mut size, mut extent) = (Vec::new(), HEADER_BYTES, None);
    let store = |block: io::Result<Block>| {
        let block = block?;
        for length in block.lengths {
            index.extend([words(size)?, words(length)?].as_flattened());
            size += RECORD_HEADER_BYTES + length;
        }
        extent = extent_of(extent.iter().chain(&block.extent).flatten());
        shp.write_all(&block.records)
    };
    encode_and_write(sheet.rows, |rows| encode(sheet, form, rows), store)?;
    let extent = extent.unwrap_or_default();
    shp.rewind()?;
    shp.write_all(&header(size, form, extent)?)?;
    let shx = [header(HEADER_BYTES + index.len(), form, extent)?, index].concat();
    std::fs::write(path.with_extension("shx"), shx)
}

fn header(file_size: usize, form: Form, [least, most]: Extent) -> io::Result<Vec<u8>> {
    const FILE_CODE: u32 = 9994;
    const VERSION: u32 = 1000;
    let mut header = Vec::from(FILE_CODE.to_be_bytes());
    header.resize(24, 0);
    header.extend(words(file_size)?);
    header.extend([VERSION, shape_type(form)].map(u32::to_le_bytes).as_flattened());
    put_reals(&mut header, [least[0], least[1], most[0], most[1]]);
    if form.z {
        put_reals(&mut header, [least[2], most[2]]);
    }
    header.resize(HEADER_BYTES, 0);
    Ok(header)
}

fn encode(sheet: &Sheet, form: Form, rows: Range<usize>) -> io::Result<Block> {
    let vertices = Vertices::of(sheet, rows.clone());
    let mut block = Block { extent: extent_of(&vertices.all), ..Block::default() };
    let mut shape = Vec::new();
    for (at, row) in rows.enumerate() {
        shape.clear();
        put_shape(&mut shape, form, vertices.parts(at));
        block.records.extend([(row as u32 + 1).to_be_bytes(), words(shape.len())?].as_flattened());
        block.records.extend(&shape);
        block.lengths.push(shape.len());
    }
    Ok(block)
}

fn put_shape<'a>(
    out: &mut Vec<u8>,
    form: Form,
    parts: impl ExactSizeIterator<Item = &'a [Xyz]> + Clone,
) {
    const NULL_SHAPE: u32 = 0;
    let vertices = parts.clone().flatten();
    let Some([least, most]) = extent_of(vertices.clone()) else {
        return out.extend(NULL_SHAPE.to_le_bytes());
    };
    out.extend(shape_type(form).to_le_bytes());
    if form.kind == GeometryKind::Point && !form.multi {
        return put_reals(out, least.into_iter().take(if form.z { 3 } else { 2 }));
    }
    put_reals(out, [least[0], least[1], most[0], most[1]]);
    let mut put_count = |count: usize| out.extend((count as u32).to_le_bytes());
    if form.kind == GeometryKind::Line {
        put_count(parts.len());
        put_count(vertices.clone().count());
        let mut start = 0;
        for part in parts {
            put_count(start);
            start += part.len();
        }
    } else {
        put_count(parts.len());
    }
    put_reals(out, vertices.clone().flat_map(|&[x, y, _]| [x, y]));
    if form.z {
        put_reals(out, [least[2], most[2]].into_iter().chain(vertices.map(|vertex| vertex[2])));
    }
}

fn shape_type(form: Form) -> u32 {
    let flat = match form.kind {
        GeometryKind::Point if form.multi => 8,
        GeometryKind::Point => 1,
        GeometryKind::Line => 3,
    };
    if form.z { flat + 10 } else { flat }
}

fn extent_of<'a>(vertices: impl IntoIterator<Item = &'a Xyz>) -> Option<Extent> {
    vertices.into_iter().fold(None, |extent, vertex| {
        let [least, most] = extent.unwrap_or([*vertex; 2]);
        let least = std::array::from_fn(|axis| least[axis].min(vertex[axis]));
        Some([least, std::array::from_fn(|axis| most[axis].max(vertex[axis]))])
    })
}

fn put_reals(out: &mut Vec<u8>, reals: impl IntoIterator<Item = f64>) {
    reals.into_iter().for_each(|real| out.extend(real.to_le_bytes()));
}

/// A size as the format counts it: in 16-bit words, big-endian.
fn words(bytes: usize) -> io::Result<[u8; 4]> {
    let too_large = |_| io::Error::other("a shapefile cannot hold over 4 GiB of shapes");
    i32::try_from(bytes / 2).map(i32::to_be_bytes).map_err(too_large)
}
