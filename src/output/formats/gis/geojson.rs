//! A layer as GeoJSON (RFC 7946), with a feature on each line.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use gdal::spatial_ref::{AxisMappingStrategy, CoordTransform, SpatialRef};
use serde_json::{json, to_writer};

use super::super::Outcome;
use super::super::blocks::encode_and_write;
use super::super::columns::Namer;
use super::super::gdal_errors::GdalErrors;
use super::schema::{Form, LayerSchema};
use super::system_of;
use super::vertices::{Vertices, Xyz};
use crate::model::sheet::GeometryKind;

pub fn write(path: &Path, schema: &LayerSchema, crs_wkt: &str) -> Outcome {
    let sheet = schema.sheet;
    let mut vertices = Vertices::of(sheet, 0..sheet.rows);
    turn_into_degrees(&mut vertices.all, crs_wkt)?;
    let names = Namer::new(usize::MAX).columns(sheet);
    let keys: Vec<String> = names.iter().map(|name| format!("{}: ", json!(name))).collect();

    let mut file = File::create(path)?;
    let name = json!(sheet.name);
    write!(file, "{{\n\"type\": \"FeatureCollection\",\n\"name\": {name},\n\"features\": [\n")?;
    let features = |rows| encode(schema, &keys, &vertices, rows);
    encode_and_write(sheet.rows, features, |bytes| file.write_all(&bytes?))?;
    Ok(file.write_all(b"\n]\n}\n")?)
}

/// A place that is not on Earth is left with ordinates that are not finite.
fn turn_into_degrees(vertices: &mut [Xyz], crs_wkt: &str) -> Outcome {
    let _quiet = GdalErrors::catch();
    let Some(system) = system_of(crs_wkt)? else { return Ok(()) };
    let mut degrees = SpatialRef::from_epsg(4326)?;
    degrees.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
    let transform = CoordTransform::new(&system, &degrees)?;
    for batch in vertices.chunks_mut(4096) {
        let [mut x, mut y, mut z] =
            [0, 1, 2].map(|axis| batch.iter().map(|vertex| vertex[axis]).collect::<Vec<_>>());
        // The error says only that some failed, and GDAL has made those infinite.
        transform.transform_coords(&mut x, &mut y, &mut z).ok();
        for (at, vertex) in batch.iter_mut().enumerate() {
            let longitude = x[at] - 360.0 * (x[at] / 360.0).round_ties_even();
            let latitude = if y[at].abs() <= 90.0 { y[at] } else { f64::NAN };
            *vertex = [longitude, latitude, z[at]];
        }
    }
    Ok(())
}

fn encode(
    schema: &LayerSchema,
    keys: &[String],
    vertices: &Vertices,
    rows: Range<usize>,
) -> io::Result<Vec<u8>> {
    let mut out = Vec::with_capacity(rows.len() * (150 + 32 * keys.len()));
    for row in rows {
        if row > 0 {
            out.extend(b",\n");
        }
        out.extend(br#"{ "type": "Feature", "properties": { "#);
        put_list(&mut out, keys.iter().zip(schema.cells(row)), |out, (key, cell)| {
            out.extend(key.as_bytes());
            Ok(to_writer(out, &cell)?)
        })?;
        out.extend(br#" }, "geometry": "#);
        let parts = vertices.parts(row);
        let is_on_earth = parts.clone().flatten().flatten().all(|ordinate| ordinate.is_finite());
        match schema.form {
            Some(form) if parts.len() > 0 && is_on_earth => put_geometry(&mut out, form, parts)?,
            _ => out.extend(b"null"),
        }
        out.extend(b" }");
    }
    Ok(out)
}

fn put_geometry<'a>(
    out: &mut Vec<u8>,
    form: Form,
    mut parts: impl Iterator<Item = &'a [Xyz]>,
) -> io::Result<()> {
    // Seven decimals of a degree are about a centimetre.
    let put_ordinate =
        |out: &mut Vec<u8>, value: &f64| Ok(to_writer(out, &((value * 1e7).round() / 1e7))?);
    let put_position = |out: &mut Vec<u8>, vertex: &Xyz| {
        put_array(out, &vertex[..if form.z { 3 } else { 2 }], put_ordinate)
    };
    let put_part = |out: &mut Vec<u8>, part: &[Xyz]| match form.kind {
        GeometryKind::Point => put_list(out, part, put_position),
        GeometryKind::Line => put_array(out, part, put_position),
    };
    let multi = if form.multi { "Multi" } else { "" };
    let kind = if form.kind == GeometryKind::Point { "Point" } else { "LineString" };
    write!(out, r#"{{ "type": "{multi}{kind}", "coordinates": "#)?;
    match form.multi {
        true => put_array(out, parts, put_part)?,
        false => parts.try_for_each(|part| put_part(out, part))?,
    }
    out.write_all(b" }")
}

fn put_array<T>(
    out: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    put: impl Fn(&mut Vec<u8>, T) -> io::Result<()>,
) -> io::Result<()> {
    out.extend(b"[ ");
    put_list(out, items, put)?;
    out.write_all(b" ]")
}

fn put_list<T>(
    out: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    put: impl Fn(&mut Vec<u8>, T) -> io::Result<()>,
) -> io::Result<()> {
    for (at, item) in items.into_iter().enumerate() {
        if at > 0 {
            out.extend(b", ");
        }
        put(out, item)?;
    }
    Ok(())
}
