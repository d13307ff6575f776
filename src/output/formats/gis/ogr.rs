//! Writes layers through GDAL, on one thread: those of a geodatabase, or a FlatGeobuf file.

// The `gdal` crate cannot make a Boolean field, drop M and keep Z, or use a feature again.
#![allow(unsafe_code)]

use std::ffi::{CString, c_int};
use std::path::Path;

use gdal::spatial_ref::SpatialRef;
use gdal::vector::{Feature, Geometry, Layer, LayerAccess, LayerOptions};
use gdal::{Dataset, DatasetOptions, DriverManager, GdalOpenFlags};
use gdal_sys::{self as sys, OGRFieldType, OGRwkbGeometryType};

use super::super::Outcome;
use super::super::columns::Namer;
use super::super::gdal_errors::GdalErrors;
use super::super::wkb::WkbGeometry;
use super::schema::{Form, LayerSchema, Storage};
use super::{GisFormat, system_of};
use crate::model::paths;
use crate::model::sheet::{Cell, GeometryKind};

const LONGEST_GDB_NAME: usize = 64;

/// Writes up to `most_rows` of each layer, and returns how many features each holds.
pub fn write(
    path: &Path,
    format: GisFormat,
    layers: &[LayerSchema],
    most_rows: usize,
    crs_wkt: &str,
) -> Outcome<Vec<u64>> {
    let errors = GdalErrors::catch();
    let write = || -> Outcome<Vec<u64>> {
        let crs = system_of(crs_wkt)?;
        let driver = DriverManager::get_driver_by_name(driver_of(format))?;
        let mut dataset = driver.create_vector_only(paths::for_library(path)?)?;
        let mut counts = Vec::new();
        for schema in layers {
            let layer = create_layer(&mut dataset, format, schema, crs.as_ref())?;
            counts.push(fill(&layer, format, schema, schema.sheet.rows.min(most_rows))?);
        }
        dataset.close()?;
        Ok(counts)
    };
    let outcome = write();
    errors.take().map_or(outcome, |failure| Err(failure.into()))
}

/// GDAL ignores a failure to write the last bytes of a file, so only reading shows that it is whole.
pub fn read_back(path: &Path, format: GisFormat, counts: &[u64]) -> Outcome {
    let _quiet = GdalErrors::catch();
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_VECTOR,
        allowed_drivers: Some(&[driver_of(format)]),
        ..Default::default()
    };
    let first_id = u64::from(format == GisFormat::FileGdb);
    let has_all = |(layer, &count): (Layer, &u64)| {
        layer.feature_count() == count
            && (count == 0 || layer.feature(first_id + count - 1).is_some())
    };
    let is_whole = Dataset::open_ex(paths::for_library(path)?, options).is_ok_and(|dataset| {
        dataset.layer_count() == counts.len() && dataset.layers().zip(counts).all(has_all)
    });
    if is_whole { Ok(()) } else { Err("it is incomplete when read back".into()) }
}

fn driver_of(format: GisFormat) -> &'static str {
    if format == GisFormat::FileGdb { "OpenFileGDB" } else { "FlatGeobuf" }
}

fn create_layer<'a>(
    dataset: &'a mut Dataset,
    format: GisFormat,
    schema: &LayerSchema,
    crs: Option<&SpatialRef>,
) -> Outcome<Layer<'a>> {
    let is_gdb = format == GisFormat::FileGdb;
    let mut namer = Namer::new(if is_gdb { LONGEST_GDB_NAME } else { usize::MAX });
    let names = namer.columns(schema.sheet);
    let key = format!("FID={}", namer.nearest("OBJECTID"));
    let shape = format!("GEOMETRY_NAME={}", namer.nearest("SHAPE"));
    let layer = dataset.create_layer(LayerOptions {
        name: &schema.sheet.name,
        srs: crs.filter(|_| schema.form.is_some()),
        ty: schema.form.map_or(OGRwkbGeometryType::wkbNone, geometry_type),
        options: is_gdb.then_some(&[&key, &shape]),
    })?;
    names.iter().zip(&schema.storages).try_for_each(|(name, it)| add_field(&layer, name, *it))?;
    Ok(layer)
}

fn geometry_type(form: Form) -> OGRwkbGeometryType::Type {
    use OGRwkbGeometryType::*;
    let [flat, with_z] = match (form.kind, form.multi) {
        (GeometryKind::Point, false) => [wkbPoint, wkbPoint25D],
        (GeometryKind::Point, true) => [wkbMultiPoint, wkbMultiPoint25D],
        (GeometryKind::Line, false) => [wkbLineString, wkbLineString25D],
        (GeometryKind::Line, true) => [wkbMultiLineString, wkbMultiLineString25D],
    };
    if form.z { with_z } else { flat }
}

fn add_field(layer: &Layer, name: &str, storage: Storage) -> Outcome {
    let c_name = CString::new(name)?;
    let field_type = match storage {
        Storage::Flag | Storage::Integer => OGRFieldType::OFTInteger,
        Storage::LongInteger => OGRFieldType::OFTInteger64,
        Storage::Real => OGRFieldType::OFTReal,
        Storage::Date => OGRFieldType::OFTDate,
        Storage::DateTime => OGRFieldType::OFTDateTime,
        Storage::Text => OGRFieldType::OFTString,
    };
    // SAFETY: the definition is made, copied by the layer and destroyed within this block.
    let status = unsafe {
        let field = sys::OGR_Fld_Create(c_name.as_ptr(), field_type);
        if storage == Storage::Flag {
            sys::OGR_Fld_SetSubType(field, sys::OGRFieldSubType::OFSTBoolean);
        }
        let status = sys::OGR_L_CreateField(layer.c_layer(), field, 1);
        sys::OGR_Fld_Destroy(field);
        status
    };
    let added = status == sys::OGRErr::OGRERR_NONE;
    if added { Ok(()) } else { Err(format!("the column `{name}` was refused").into()) }
}

fn fill(layer: &Layer, format: GisFormat, schema: &LayerSchema, rows: usize) -> Outcome<u64> {
    let feature = Feature::new(layer.defn())?;
    let (mut wkb, mut scratch, mut written) = (Vec::new(), Vec::new(), 0);
    for row in 0..rows {
        let mut geometry = None;
        if let Some((form, outline)) =
            schema.form.zip(WkbGeometry::read(schema.sheet, row, &mut wkb))
        {
            scratch.clear();
            outline.append(&wkb, form.multi, &mut scratch);
            geometry = Some(Geometry::from_wkb(&scratch)?);
        } else if format == GisFormat::FlatGeobuf {
            continue;
        }
        start_row(&feature, geometry, schema.form.is_some_and(|form| form.z));
        (0..).zip(schema.cells(row)).for_each(|(at, cell)| set(&feature, at, cell, &mut scratch));
        feature.create(layer)?;
        written += 1;
    }
    Ok(written)
}

/// Makes a feature that has been written into a new one, with this geometry.
fn start_row(feature: &Feature, geometry: Option<Geometry>, has_z: bool) {
    const NO_ID: i64 = -1;
    // SAFETY: the feature is live. It takes over the geometry, and frees the one that it had.
    unsafe {
        let shape = geometry.map_or(std::ptr::null_mut(), |it| it.into_c_geometry());
        if !shape.is_null() {
            sys::OGR_G_Set3D(shape, has_z.into());
            sys::OGR_G_SetMeasured(shape, 0);
        }
        sys::OGR_F_SetGeometryDirectly(feature.c_feature(), shape);
        sys::OGR_F_SetFID(feature.c_feature(), NO_ID);
    }
}

fn set(feature: &Feature, field: c_int, cell: Cell, c_text: &mut Vec<u8>) {
    // SAFETY: the feature is live, and checks the field's number. It copies the text, up to its NUL.
    unsafe {
        let feature = feature.c_feature();
        // Text that GDAL cannot take for a date would otherwise leave the last row's in place.
        sys::OGR_F_UnsetField(feature, field);
        match cell {
            Cell::Null => {}
            Cell::Integer(n) => sys::OGR_F_SetFieldInteger64(feature, field, n),
            Cell::Real(value) => sys::OGR_F_SetFieldDouble(feature, field, value),
            Cell::Flag(flag) => sys::OGR_F_SetFieldInteger(feature, field, flag.into()),
            Cell::Text(text) => {
                c_text.clear();
                c_text.extend(text.as_bytes());
                c_text.push(0);
                sys::OGR_F_SetFieldString(feature, field, c_text.as_ptr().cast());
            }
        }
    }
}
