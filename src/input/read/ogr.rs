//! Reads a layer through GDAL.

// The `gdal` crate allocates for every cell and vertex, and cannot ignore fields.
#![allow(unsafe_code)]

use std::ffi::{CString, c_int};
use std::ptr::{null, null_mut};
use std::sync::Arc;

use gdal::Dataset;
use gdal::vector::{Layer, LayerAccess};
use gdal_sys::{self as sys, OGRFieldType as Type, OGRwkbGeometryType as Wkb};

use super::domains::{domain_named, label_subtypes};
use super::gdal_session::c_text;
use super::plain_rows::{Filling, read_geodatabase, read_geopackage};
use super::{GdalSession, Location, SourceFormat, Want, damaged, pick_layer};
use super::{geodatabase, mapinfo, page};
use crate::Result;
use crate::input::limits;
use crate::input::table::{Cells, Geometry, SourceColumn, Table, same_name};
use crate::model::geometry::ShapeKind;
use crate::model::sheet::{Cell, CellKind};
use crate::settings::LayerSettings;

pub fn layer_names(location: &Location) -> Result<Vec<String>> {
    let session = GdalSession::begin();
    names_in(location, &session.open_vector(location)?, None)
}

/// The layers, once the source is known to be whole: all of it, or the one layer that is `wanted`.
fn names_in(location: &Location, dataset: &Dataset, wanted: Option<&str>) -> Result<Vec<String>> {
    let mut names: Vec<String> = dataset.layers().map(|layer| layer.name()).collect();
    match dataset.driver().short_name().as_str() {
        "OpenFileGDB" => geodatabase::check_tables(location, dataset, |name| {
            !is_housekeeping(name) && wanted.is_none_or(|wanted| same_name(name, wanted))
        })?,
        "GML" => page::check_gml(location, || {
            dataset.layers().map(|layer| layer.feature_count() as usize).sum()
        })?,
        "GPKG" => names.extend(lost_tables(dataset, &names)),
        // A drawing's other layer holds the definitions of its blocks.
        "DXF" => names.retain(|name| name != "blocks"),
        _ => {}
    }
    names.retain(|name| !is_housekeeping(name));
    Ok(names)
}

/// The layers that a GeoPackage lists and does not have. GDAL leaves them out in silence.
fn lost_tables(dataset: &Dataset, present: &[String]) -> Vec<String> {
    let sql = "SELECT table_name FROM gpkg_contents WHERE data_type = 'features'";
    let Ok(Some(mut listed)) = dataset.execute_sql(sql, None, gdal::vector::sql::Dialect::DEFAULT)
    else {
        return Vec::new();
    };
    let names = listed.features().filter_map(|row| row.field_as_string(0).ok()?);
    names.filter(|name| !present.iter().any(|it| it.eq_ignore_ascii_case(name))).collect()
}

/// Whether a table is the format's or a desktop program's own.
fn is_housekeeping(name: &str) -> bool {
    let name = name.to_lowercase();
    let starts = [
        "fras_",
        "gdb_",
        "layer_styles",
        "qgis_projects",
        "spatial_ref_sys",
        "geometry_columns",
        "geography_columns",
        "pg_catalog.",
        "information_schema.",
        "topology.",
        "tiger.",
    ];
    starts.iter().any(|start| name.starts_with(start)) || name.ends_with("__attach")
}

pub fn read(location: &Location, settings: &LayerSettings, want: Want) -> Result<Table> {
    read_in(&GdalSession::begin(), location, settings, want)
}

/// Reads a drawing, with each block as its insertion point and its attributes.
pub fn read_blocks(location: &Location, settings: &LayerSettings, want: Want) -> Result<Table> {
    let session = GdalSession::begin();
    session.keep_blocks();
    read_in(&session, location, settings, want)
}

fn read_in(
    session: &GdalSession,
    location: &Location,
    settings: &LayerSettings,
    want: Want,
) -> Result<Table> {
    let dataset = session.open_vector(location)?;
    let driver = dataset.driver().short_name();
    let holds_several = matches!(location.format, SourceFormat::Container | SourceFormat::Database);
    let names = names_in(location, &dataset, settings.layer.as_deref())?;
    let chosen = if names.len() == 1 && !holds_several {
        0
    } else {
        pick_layer(location, &names, settings)?
    };
    let layer = dataset.layer_by_name(&names[chosen]).map_err(|_| {
        damaged(&location.name, format!("it lists `{}`, which cannot be opened", names[chosen]))
    })?;
    let name = match holds_several {
        true => format!("{} ({})", location.name, names[chosen]),
        false => location.name.clone(),
    };
    let mut declared = layer.try_feature_count().map(|count| count as usize);
    let mut crs = layer.spatial_ref();
    if driver == "MapInfo File" {
        declared = mapinfo::count_rows(location, layer.defn().fields().count() > 0)?;
        crs = crs.map(mapinfo::true_system);
    }
    limits::check(&name, declared.unwrap_or(0), limits::MOST_FEATURES, "features")?;
    let crs = crs.and_then(|crs| crs.to_wkt().ok());
    let mut table = Table { name, crs, ..Table::default() };
    session.take_failure();
    // SAFETY: the handles belong to `dataset`, which outlives the calls.
    unsafe {
        let fields = declare_columns(&mut table, &dataset, layer.c_layer(), want);
        limits::check(&table.name, fields.len(), limits::MOST_COLUMNS, "columns")?;
        let by_gdal = |table: &mut Table, id| {
            session.take_failure();
            let feature = sys::OGR_L_GetFeature(layer.c_layer(), id);
            let failure = session.take_failure();
            (!feature.is_null()).then(|| add_row(table, feature, &fields, failure.is_some()))
        };
        let filling = || Filling { table: table.clone(), by_gdal: &by_gdal };
        let filled = want.sample.is_none().then(|| fill(location, &dataset, &layer, filling()));
        match filled.flatten() {
            Some(filled) => table = filled,
            None => read_rows(&mut table, session, layer.c_layer(), &fields, want)?,
        }
    }
    label_subtypes(&dataset, &names[chosen], &mut table);
    let is_sample = want.sample == Some(table.len());
    table.total = if is_sample { declared.unwrap_or(table.len()) } else { table.len() };
    // SQLite finds its own damage, and the count beside it is only a cache.
    let is_counted = !["GPKG", "SQLite"].contains(&driver.as_str());
    match declared {
        Some(count) if is_counted && count > table.total => Err(damaged(
            &table.name,
            format!("only {} of its {count} features are there", table.total),
        )),
        _ => Ok(table),
    }
}

/// The whole table, if it is in a format whose plain rows are read straight from the file.
fn fill(location: &Location, dataset: &Dataset, layer: &Layer, filling: Filling) -> Option<Table> {
    let name = layer.name();
    match dataset.driver().short_name().as_str() {
        "OpenFileGDB" => {
            let is_utc = geodatabase::definition(dataset, &name)?.contains("<IsTimeInUTC>true<");
            let tables = geodatabase::tables(location, dataset);
            read_geodatabase(&tables.iter().find(|table| table.0 == name)?.1, is_utc, filling)
        }
        "GPKG" => {
            // SAFETY: the layer is live, and owns the names.
            let [key, geometry] = unsafe {
                let layer = layer.c_layer();
                [
                    c_text(sys::OGR_L_GetFIDColumn(layer)),
                    c_text(sys::OGR_L_GetGeometryColumn(layer)),
                ]
            };
            read_geopackage(&location.path, [&name, &key, &geometry], filling)
        }
        _ => None,
    }
}

/// Adds the wanted columns to the table, and gives the field of each: none for the primary key.
unsafe fn declare_columns(
    table: &mut Table,
    dataset: &Dataset,
    layer: sys::OGRLayerH,
    want: Want,
) -> Vec<Option<c_int>> {
    // SAFETY: the caller vouches for the handles, and each index is below the count of fields.
    unsafe {
        let definition = sys::OGR_L_GetLayerDefn(layer);
        let mut fields = Vec::new();
        let key = sys::OGR_L_GetFIDColumn(layer);
        let key_name = c_text(key);
        if !key_name.is_empty() && sys::OGR_FD_GetFieldIndex(definition, key) < 0 {
            let column = SourceColumn::new(&key_name, Cells::Integers(Vec::new()));
            table.key = Some(column.name.clone());
            table.columns.push(column);
            fields.push(None);
        }
        for index in 0..sys::OGR_FD_GetFieldCount(definition) {
            let field = sys::OGR_FD_GetFieldDefn(definition, index);
            let name = c_text(sys::OGR_Fld_GetNameRef(field));
            let kind = match sys::OGR_Fld_GetType(field) {
                Type::OFTBinary => continue,
                _ if sys::OGR_Fld_GetSubType(field) == sys::OGRFieldSubType::OFSTBoolean => {
                    CellKind::Flag
                }
                Type::OFTInteger | Type::OFTInteger64 => CellKind::Integer,
                Type::OFTReal => CellKind::Real,
                Type::OFTDate => CellKind::Date,
                Type::OFTDateTime => CellKind::DateTime,
                _ => CellKind::Text,
            };
            if !want.has(&name) {
                table.unread.push(name.into_owned());
                continue;
            }
            let alias = c_text(sys::OGR_Fld_GetAlternativeNameRef(field));
            table.columns.push(SourceColumn {
                kind,
                alias: Some(alias.into_owned()).filter(|alias| !alias.is_empty()),
                domain: domain_named(dataset, &c_text(sys::OGR_Fld_GetDomainName(field)))
                    .map(Arc::new),
                ..SourceColumn::new(&name, Cells::default())
            });
            fields.push(Some(index));
        }
        let unread: Vec<CString> =
            table.unread.iter().flat_map(|name| CString::new(&**name)).collect();
        let mut list: Vec<_> = unread.iter().map(|name| name.as_ptr()).chain([null()]).collect();
        sys::OGR_L_SetIgnoredFields(layer, list.as_mut_ptr());
        if sys::OGR_FD_GetGeomFieldCount(definition) > 0 {
            table.geometry = Some(Geometry::default());
        }
        fields
    }
}

unsafe fn read_rows(
    table: &mut Table,
    session: &GdalSession,
    layer: sys::OGRLayerH,
    fields: &[Option<c_int>],
    want: Want,
) -> Result<()> {
    while want.sample != Some(table.len()) {
        // SAFETY: each feature is ours until it is destroyed, and `fields` are its layer's.
        unsafe {
            let feature = sys::OGR_L_GetNextFeature(layer);
            let failure = session.take_failure();
            if feature.is_null() {
                return failure.map_or(Ok(()), |failure| Err(damaged(&table.name, failure)));
            }
            add_row(table, feature, fields, failure.is_some());
        }
        session.take_failure();
        let vertices = table.geometry.as_ref().map_or(0, |geometry| geometry.shapes.coords().len());
        limits::check(&table.name, vertices, limits::MOST_VERTICES, "vertices")?;
        limits::check(&table.name, table.len(), limits::MOST_FEATURES, "features")?;
    }
    Ok(())
}

/// Adds a feature to the table, and destroys it. `has_failed` says whether GDAL failed in reading it.
unsafe fn add_row(
    table: &mut Table,
    feature: sys::OGRFeatureH,
    fields: &[Option<c_int>],
    has_failed: bool,
) {
    // SAFETY: the caller vouches for the feature and the fields, and gives up the feature.
    unsafe {
        let id = sys::OGR_F_GetFID(feature);
        table.feature_ids.push(u64::try_from(id).unwrap_or(table.len() as u64));
        for (column, field) in table.columns.iter_mut().zip(fields) {
            let cell =
                field.map_or(Cell::Integer(id), |field| cell_of(feature, field, column.kind));
            column.cells.push(cell);
        }
        if let Some(geometry) = &mut table.geometry {
            match sys::OGR_F_GetGeometryRef(feature) {
                shape if !shape.is_null() => add_shape(geometry, shape, ShapeKind::Lines),
                _ if has_failed => geometry.spoil(Geometry::UNREADABLE),
                _ => {}
            }
            geometry.end_feature();
        }
        sys::OGR_F_Destroy(feature);
    }
}

/// The cell borrows from the feature, until the next call on it.
unsafe fn cell_of<'a>(feature: sys::OGRFeatureH, field: c_int, kind: CellKind) -> Cell<'a> {
    // SAFETY: the caller vouches for the feature and the field.
    unsafe {
        match kind {
            _ if sys::OGR_F_IsFieldSetAndNotNull(feature, field) == 0 => Cell::Null,
            CellKind::Integer => Cell::Integer(sys::OGR_F_GetFieldAsInteger64(feature, field)),
            CellKind::Flag => Cell::Flag(sys::OGR_F_GetFieldAsInteger(feature, field) != 0),
            CellKind::Real => Cell::Real(sys::OGR_F_GetFieldAsDouble(feature, field)),
            CellKind::Text if is_list_of_texts(feature, field) => {
                let list = sys::OGR_F_GetFieldAsStringList(feature, field);
                let items = (0..sys::CSLCount(list)).map(|at| c_text(*list.add(at as usize)));
                Cell::Text(items.collect::<Vec<_>>().join("\n").into())
            }
            CellKind::Text => Cell::Text(c_text(sys::OGR_F_GetFieldAsString(feature, field))),
            CellKind::Date | CellKind::DateTime => {
                let at = (*sys::OGR_F_GetRawFieldRef(feature, field)).Date;
                let (hour, minute, second) = (at.Hour, at.Minute, at.Second as u8);
                let date = format!("{:04}-{:02}-{:02}", at.Year, at.Month, at.Day);
                Cell::Text(match kind {
                    CellKind::Date => date.into(),
                    _ => format!("{date}T{hour:02}:{minute:02}:{second:02}{}", zone(at.TZFlag))
                        .into(),
                })
            }
        }
    }
}

unsafe fn is_list_of_texts(feature: sys::OGRFeatureH, field: c_int) -> bool {
    // SAFETY: the caller vouches for the feature and the field.
    unsafe {
        sys::OGR_Fld_GetType(sys::OGR_F_GetFieldDefnRef(feature, field)) == Type::OFTStringList
    }
}

/// A time's zone in ISO 8601. GDAL has 0 or 1 for none, and else quarter hours from 100 for UTC.
fn zone(flag: u8) -> String {
    let minutes = (i32::from(flag) - 100) * 15;
    let sign = if minutes < 0 { '-' } else { '+' };
    match flag {
        0..=2 => String::new(),
        100 => "Z".to_owned(),
        _ => format!("{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60),
    }
}

/// Adds a geometry's parts, with curves as lines. `lines` is what a line string stands for here.
unsafe fn add_shape(geometry: &mut Geometry, shape: sys::OGRGeometryH, lines: ShapeKind) {
    // SAFETY: the caller vouches for the shape, and each index is below its count.
    unsafe {
        if sys::OGR_G_IsEmpty(shape) != 0 {
            return;
        }
        match sys::OGR_GT_Flatten(sys::OGR_G_GetGeometryType(shape)) {
            kind @ (Wkb::wkbPoint | Wkb::wkbLineString) => {
                let kind = if kind == Wkb::wkbPoint { ShapeKind::Points } else { lines };
                let count = sys::OGR_G_GetPointCount(shape);
                let with_z = if sys::OGR_G_Is3D(shape) == 0 { 0 } else { count };
                let point = |at| (sys::OGR_G_GetX(shape, at), sys::OGR_G_GetY(shape, at)).into();
                let level = |at| sys::OGR_G_GetZ(shape, at);
                geometry.add_part(kind, (0..count).map(point), (0..with_z).map(level));
            }
            Wkb::wkbCircularString | Wkb::wkbCompoundCurve | Wkb::wkbCurvePolygon => {
                let linear = sys::OGR_G_GetLinearGeometry(shape, 0.0, null_mut());
                if linear.is_null() {
                    return geometry.spoil(Geometry::UNREADABLE);
                }
                add_shape(geometry, linear, lines);
                sys::OGR_G_DestroyGeometry(linear);
            }
            kind => {
                let is_surface = matches!(kind, Wkb::wkbPolygon | Wkb::wkbTriangle);
                if is_surface {
                    geometry.begin_polygon();
                }
                let lines = if is_surface { ShapeKind::Rings } else { lines };
                for part in 0..sys::OGR_G_GetGeometryCount(shape) {
                    add_shape(geometry, sys::OGR_G_GetGeometryRef(shape, part), lines);
                }
            }
        }
    }
}

/// Adds a geometry's parts to the feature being built.
pub fn add_gdal_shape(geometry: &mut Geometry, shape: &gdal::vector::Geometry) {
    // SAFETY: `shape` outlives the call.
    unsafe { add_shape(geometry, shape.c_geometry(), ShapeKind::Lines) }
}
