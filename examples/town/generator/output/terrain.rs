//! The ground as a GeoTIFF, with no data between the districts.

use std::path::Path;

use gdal::raster::{Buffer, RasterCreationOptions};
use gdal::spatial_ref::SpatialRef;
use gdal::{Dataset, DriverManager};
use geo::{Coord, coord};
use rayon::prelude::*;

use super::super::Result;
use super::super::land::{self, TILE};
use super::super::model::District;

pub const FILE: &str = "terrain.tif";
const CELL: f64 = 25.0;
const MARGIN: f64 = 600.0;
const NO_DATA: f64 = -9999.0;

pub struct Terrain {
    dataset: Dataset,
    north_west: Coord,
}

/// The north-west and south-east corners of a box round the district, on whole cells.
fn extent(district: &District) -> [Coord; 2] {
    let span = |axis: fn(Coord) -> f64| {
        let values = || district.nodes.iter().map(|node| axis(node.at));
        [values().fold(f64::MAX, f64::min) - MARGIN, values().fold(f64::MIN, f64::max) + MARGIN]
            .map(|edge| (edge / CELL).round() * CELL)
    };
    let ([west, east], [south, north]) = (span(|at| at.x), span(|at| at.y));
    [coord! { x: west, y: north }, coord! { x: east, y: south }]
}

fn cells(north_west: Coord, south_east: Coord) -> (usize, usize) {
    (
        ((south_east.x - north_west.x) / CELL) as usize,
        ((north_west.y - south_east.y) / CELL) as usize,
    )
}

impl Terrain {
    pub fn create(folder: &Path, first: &District, districts: usize) -> Result<Self> {
        let [north_west, south_east] = if districts == 1 {
            extent(first)
        } else {
            let (corner, across) = (land::tile_corner(0, districts), land::tiles_across(districts));
            let (width, height) =
                (across as f64 * TILE.x, districts.div_ceil(across) as f64 * TILE.y);
            [corner + coord! { x: 0.0, y: height }, corner + coord! { x: width, y: 0.0 }]
        };
        let (columns, rows) = cells(north_west, south_east);
        let options =
            RasterCreationOptions::from_iter(["COMPRESS=DEFLATE", "PREDICTOR=2", "TILED=YES"]);
        let mut dataset = DriverManager::get_driver_by_name("GTiff")?
            .create_with_band_type_with_options::<f32, _>(
                folder.join(FILE),
                columns,
                rows,
                1,
                &options,
            )?;
        dataset.set_geo_transform(&[north_west.x, CELL, 0.0, north_west.y, 0.0, -CELL])?;
        dataset.set_spatial_ref(&SpatialRef::from_epsg(land::EPSG)?)?;
        dataset.rasterband(1)?.set_no_data_value(Some(NO_DATA))?;
        Ok(Self { dataset, north_west })
    }

    pub fn add(&mut self, district: &District) -> Result<()> {
        let [north_west, south_east] = extent(district);
        let (columns, rows) = cells(north_west, south_east);
        let land = &district.land;
        let level = |cell: usize| {
            let offset =
                coord! { x: (cell % columns) as f64 + 0.5, y: -((cell / columns) as f64 + 0.5) };
            // Sixteenths of a foot compress well.
            ((land.ground(north_west + offset * CELL) * 16.0).round() / 16.0) as f32
        };
        let mut levels =
            Buffer::new((columns, rows), (0..columns * rows).into_par_iter().map(level).collect());
        let (left, top) = cells(self.north_west, north_west);
        Ok(self.dataset.rasterband(1)?.write(
            (left as isize, top as isize),
            (columns, rows),
            &mut levels,
        )?)
    }

    pub fn close(self) -> Result<()> {
        Ok(self.dataset.close()?)
    }
}
