//! The fields of a geodatabase's table, as its `.gdbtable` file describes them and stores their values.

use jiff::SignedDuration;
use jiff::civil::date;

use super::bytes::{Bytes, utf16};
use super::gdb_shape::GdbGrid;
use super::plain_text;
use crate::model::sheet::Cell;

/// In the order of their codes.
#[derive(Clone, Copy, PartialEq, Eq, strum::FromRepr)]
pub enum GdbType {
    Short,
    Long,
    Float,
    Double,
    Text,
    DateTime,
    ObjectId,
    Shape,
    Binary,
    Raster,
    Guid,
    GlobalId,
    Xml,
    BigInteger,
    Date,
    Time,
    TimeWithZone,
}

pub struct GdbField {
    pub name: String,
    pub kind: GdbType,
    pub is_nullable: bool,
}

pub struct GdbFields {
    pub all: Vec<GdbField>,
    pub grid: GdbGrid,
    is_utf8: bool,
    is_utc: bool,
}

impl GdbFields {
    /// Reads the description, which follows its own length.
    pub fn read(mut bytes: Bytes, is_utc: bool) -> Option<Self> {
        use GdbType::*;
        const NULLABLE: u8 = 1;
        const HAS_DEFAULT: u8 = 4;
        let _version = bytes.take(4)?;
        let [_, text_flags, _, shape_flags] = bytes.array()?;
        let (mut all, mut grid) = (Vec::new(), GdbGrid::default());
        for _ in 0..bytes.number(2)? {
            let mut next_name = || bytes.number(1).and_then(|units| bytes.take(2 * units));
            let (name, _alias) = (utf16(next_name()?)?, next_name()?);
            let kind = GdbType::from_repr(bytes.number(1)?)?;
            let _width = bytes.take(if kind == Text { 4 } else { 1 })?;
            let flags = bytes.byte()?;
            let default_size = match kind {
                Raster => return None,
                Shape => {
                    grid = GdbGrid::read(&mut bytes, shape_flags)?;
                    0
                }
                ObjectId | Binary | Guid | GlobalId | Xml => 0,
                Text => bytes.varying()?.try_into().ok()?,
                _ => bytes.number(1)?,
            };
            if flags & HAS_DEFAULT != 0 {
                bytes.take(default_size)?;
            }
            all.push(GdbField { name, kind, is_nullable: flags & NULLABLE != 0 });
        }
        Some(Self { all, grid, is_utf8: text_flags & 1 != 0, is_utc })
    }

    /// What a field's bytes hold, in the row of this id.
    #[inline]
    pub fn cell<'a>(&self, kind: GdbType, value: &'a [u8], id: i64) -> Option<Cell<'a>> {
        let mut bytes = Bytes(value);
        Some(match kind {
            GdbType::ObjectId => Cell::Integer(id),
            GdbType::Short => Cell::Integer(i16::from_le_bytes(bytes.array()?).into()),
            GdbType::Long => Cell::Integer(i32::from_le_bytes(bytes.array()?).into()),
            GdbType::BigInteger => Cell::Integer(i64::from_le_bytes(bytes.array()?)),
            GdbType::Float => Cell::Real(f32::from_le_bytes(bytes.array()?).into()),
            GdbType::Double => Cell::Real(bytes.real()?),
            GdbType::Text if self.is_utf8 => Cell::Text(plain_text(value)?.into()),
            GdbType::Text => Cell::Text(utf16(value)?.into()),
            GdbType::Guid | GdbType::GlobalId => Cell::Text(guid(bytes)?.into()),
            GdbType::Date => Cell::Text(time(bytes.real()?)?.date().to_string().into()),
            GdbType::DateTime => {
                let zone = if self.is_utc { "Z" } else { "" };
                Cell::Text(format!("{}{zone}", time(bytes.real()?)?).into())
            }
            _ => return None,
        })
    }
}

impl GdbType {
    /// Takes a value's bytes from a row.
    #[inline]
    pub fn take<'a>(self, row: &mut Bytes<'a>) -> Option<&'a [u8]> {
        use GdbType::*;
        match self {
            ObjectId => row.take(0),
            Short => row.take(2),
            Long | Float => row.take(4),
            Double | BigInteger | DateTime | Date | Time => row.take(8),
            TimeWithZone => row.take(10),
            Guid | GlobalId => row.take(16),
            Text | Shape | Binary | Xml | Raster => row.counted(),
        }
    }
}

/// A time in whole seconds of the years 1 to 9999, from the days since 30 December 1899.
fn time(days: f64) -> Option<jiff::civil::DateTime> {
    let seconds = days * 86_400.0;
    let whole = Some(seconds.round()).filter(|whole| (seconds - whole).abs() < 1e-4)?;
    let start = date(1899, 12, 30).at(0, 0, 0, 0);
    start.checked_add(SignedDuration::from_secs(whole as i64)).ok().filter(|it| it.year() > 0)
}

fn guid(mut bytes: Bytes) -> Option<String> {
    let (first, second, third) = (bytes.number(4)?, bytes.number(2)?, bytes.number(2)?);
    let rest = u64::from_be_bytes(bytes.array()?);
    let (fourth, fifth) = (rest >> 48, rest << 16 >> 16);
    Some(format!("{{{first:08X}-{second:04X}-{third:04X}-{fourth:04X}-{fifth:012X}}}"))
}
