//! One layer's file: through GDAL, or as CSV where it is a plain table.

use std::fs::File;
use std::path::Path;

use gdal::spatial_ref::SpatialRef;
use gdal::vector::{
    self, FieldDefn, Geometry, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType,
};
use gdal::{Dataset, DriverManager};
use geo::Coord;

use super::super::Result;
use super::super::land::EPSG;
use super::super::model::hundredths;
use super::schema::{Column, Layer, Schema};
use super::{Feature, Format, Shape, Value};

pub struct LayerFile {
    pub name: String,
    columns: Vec<Column>,
    sink: Sink,
    count: usize,
}

enum Sink {
    Table(Box<csv::Writer<File>>),
    Map(Dataset, Format),
}

impl LayerFile {
    pub fn create(folder: &Path, layer: Layer, format: Format) -> Result<Self> {
        let Schema { geometry, columns } = layer.schema();
        if geometry == OGRwkbGeometryType::wkbNone {
            let name = format!("{}.csv", layer.name());
            let mut table = csv::Writer::from_path(folder.join(&name))?;
            table.write_record(columns.iter().map(|column| column.role))?;
            return Ok(Self { name, columns, sink: Sink::Table(Box::new(table)), count: 0 });
        }
        let (driver, extension, option) = match format {
            // A fixed date keeps the bytes the same from day to day.
            Format::Shp => ("ESRI Shapefile", "shp", "DBF_DATE_LAST_UPDATE=2026-01-01"),
            Format::Gpkg => ("GPKG", "gpkg", "SPATIAL_INDEX=NO"),
            Format::Geojson => ("GeoJSON", "geojson", "COORDINATE_PRECISION=2"),
        };
        let name = format!("{}.{extension}", layer.name());
        let mut dataset =
            DriverManager::get_driver_by_name(driver)?.create_vector_only(folder.join(&name))?;
        let created = dataset.create_layer(LayerOptions {
            name: layer.name(),
            srs: Some(&SpatialRef::from_epsg(EPSG)?),
            ty: geometry,
            options: Some(&[option]),
        })?;
        for column in &columns {
            let kind = match column.decimals {
                None => OGRFieldType::OFTString,
                Some(0) => OGRFieldType::OFTInteger,
                Some(_) => OGRFieldType::OFTReal,
            };
            let field = FieldDefn::new(
                if format == Format::Shp { column.short } else { column.role },
                kind,
            )?;
            field.set_width(column.width);
            field.set_precision(column.decimals.unwrap_or(0));
            field.add_to_layer(&created)?;
        }
        Ok(Self { name, columns, sink: Sink::Map(dataset, format), count: 0 })
    }

    pub fn add(&mut self, features: &[Feature]) -> Result<()> {
        assert!(
            features.iter().all(|feature| feature.values.len() == self.columns.len()),
            "{}",
            self.name
        );
        self.count += features.len();
        match &mut self.sink {
            Sink::Table(table) => {
                for feature in features {
                    table.write_record(feature.values.iter().zip(&self.columns).map(
                        |(value, column)| match value {
                            Value::Null => String::new(),
                            Value::Text(text) => text.clone(),
                            Value::Number(number) => rounded(*number, column).to_string(),
                        },
                    ))?;
                }
            }
            Sink::Map(dataset, Format::Gpkg) => {
                let transaction = dataset.start_transaction()?;
                append(&transaction, &self.columns, features)?;
                transaction.commit()?;
            }
            Sink::Map(dataset, _) => append(dataset, &self.columns, features)?,
        }
        Ok(())
    }

    /// Returns how many features it holds.
    pub fn close(self) -> Result<usize> {
        match self.sink {
            Sink::Table(mut table) => table.flush()?,
            Sink::Map(dataset, _) => dataset.close()?,
        }
        Ok(self.count)
    }
}

fn rounded(number: f64, column: &Column) -> f64 {
    let scale = 10_f64.powi(column.decimals.unwrap_or(0));
    (number * scale).round() / scale
}

fn append(dataset: &Dataset, columns: &[Column], features: &[Feature]) -> Result<()> {
    let layer = dataset.layer(0)?;
    for feature in features {
        let mut row = vector::Feature::new(layer.defn())?;
        for (index, (value, column)) in feature.values.iter().zip(columns).enumerate() {
            match value {
                Value::Null => row.set_field_null(index)?,
                Value::Text(text) => row.set_field_string(index, text)?,
                Value::Number(number) => row.set_field_double(index, rounded(*number, column))?,
            }
        }
        if let Some(geometry) = geometry(&feature.shape)? {
            row.set_geometry(geometry)?;
        }
        row.create(&layer)?;
    }
    Ok(())
}

fn geometry(shape: &Shape) -> Result<Option<Geometry>> {
    let through = |kind, points: &mut dyn Iterator<Item = &Coord>| -> Result<Geometry> {
        let mut geometry = Geometry::empty(kind)?;
        points.for_each(|point| geometry.add_point_2d((hundredths(point.x), hundredths(point.y))));
        Ok(geometry)
    };
    Ok(Some(match shape {
        Shape::None => return Ok(None),
        Shape::Point(point) => through(OGRwkbGeometryType::wkbPoint, &mut [point].into_iter())?,
        Shape::Line(line) => through(OGRwkbGeometryType::wkbLineString, &mut line.iter())?,
        Shape::Polygon(ring) => {
            let mut polygon = Geometry::empty(OGRwkbGeometryType::wkbPolygon)?;
            polygon.add_geometry(through(
                OGRwkbGeometryType::wkbLinearRing,
                &mut ring.iter().chain(&ring[..1]),
            )?)?;
            polygon
        }
    }))
}
