//! Writes districts, one after another, to one set of files.

mod files;
mod rows;
mod schema;
mod terrain;

use std::collections::btree_map::{BTreeMap, Entry};
use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use geo::Coord;

use super::model::District;

use super::{Layers, Result};
use files::LayerFile;
pub use schema::Layer;
use terrain::Terrain;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Shp,
    Gpkg,
    Geojson,
}

pub struct Feature {
    pub layer: Layer,
    pub shape: Shape,
    /// In the order of the layer's columns.
    pub values: Vec<Value>,
}

pub enum Shape {
    None,
    Point(Coord),
    Line(Vec<Coord>),
    /// One ring, not yet closed.
    Polygon(Vec<Coord>),
}

pub enum Value {
    Null,
    Text(String),
    Number(f64),
}

macro_rules! values {
    ($($value:expr),* $(,)?) => { vec![$($value.into()),*] };
}
pub(super) use values;

impl From<String> for Value {
    fn from(text: String) -> Self {
        if text.is_empty() { Self::Null } else { Self::Text(text) }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        if flag { "yes" } else { "no" }.into()
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Null }
    }
}

impl From<u16> for Value {
    fn from(number: u16) -> Self {
        Self::Number(number.into())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

pub struct Writer {
    folder: PathBuf,
    format: Format,
    layers: Layers,
    districts: usize,
    files: BTreeMap<Layer, LayerFile>,
    terrain: Option<Terrain>,
}

impl Writer {
    pub fn new(folder: &Path, format: Format, layers: Layers, districts: usize) -> Result<Self> {
        std::fs::create_dir_all(folder)
            .map_err(|cause| format!("{}: {cause}", folder.display()))?;
        let folder = folder.to_owned();
        Ok(Self { folder, format, layers, districts, files: BTreeMap::new(), terrain: None })
    }

    pub fn add(&mut self, mut district: District) -> Result<()> {
        if self.layers == Layers::All {
            let terrain = match &mut self.terrain {
                Some(terrain) => terrain,
                empty => empty.insert(Terrain::create(&self.folder, &district, self.districts)?),
            };
            terrain.add(&district)?;
        }
        rows::draw_assets(&mut district);
        let mut features = district.features;
        features.retain(|feature| self.layers == Layers::All || feature.layer.is_core());
        features.sort_by_key(|feature| feature.layer);
        for batch in features.chunk_by(|a, b| a.layer == b.layer) {
            let layer = batch[0].layer;
            let file = match self.files.entry(layer) {
                Entry::Occupied(file) => file.into_mut(),
                Entry::Vacant(slot) => {
                    slot.insert(LayerFile::create(&self.folder, layer, self.format)?)
                }
            };
            file.add(batch)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<(&'static str, usize)>> {
        std::fs::write(self.folder.join("audit.toml"), self.settings()?)?;
        if let Some(terrain) = self.terrain {
            terrain.close()?;
        }
        self.files.into_iter().map(|(layer, file)| Ok((layer.name(), file.close()?))).collect()
    }

    fn settings(&self) -> Result<String> {
        let mut text = include_str!("audit.toml").to_owned();
        for (&layer, file) in self.files.iter().filter(|(layer, _)| **layer != Layer::PlantedFaults)
        {
            let name = layer.name();
            write!(text, "\n[layers.{name}]\npath = \"{}\"\n", file.name)?;
            let mut renamed = layer.schema().columns;
            renamed.retain(|column| file.name.ends_with(".shp") && column.short != column.role);
            if !renamed.is_empty() {
                writeln!(text, "\n[layers.{name}.fields]")?;
            }
            for column in renamed {
                writeln!(text, "{} = \"{}\"", column.role, column.short)?;
            }
        }
        if self.layers == Layers::All {
            write!(text, "\n[layers.terrain]\npath = \"{}\"\n", terrain::FILE)?;
            text.push_str(include_str!("study.toml"));
        }
        Ok(text)
    }
}
