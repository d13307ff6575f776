//! Takes a first look at every layer in the data.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::column_sample::ColumnSample;
use super::dictionary::Dictionary;
use super::lookups::{self, CodeList};
use super::name::Name;
use super::statistics::{best, median};
use crate::input::prepare::Draft;
use crate::input::read::{self, Finder, Location, SourceFormat, Want};
use crate::input::table::{Domain, Table};
use crate::input::{Layer, cell_geometry, crs::Crs};
use crate::model::geometry::ShapeKind;
use crate::model::paths;
use crate::settings::{LayerSettings, Role};
use crate::{Error, Result};

/// Rows enough to tell what a layer is.
const GLANCE: usize = 300;

/// A layer of the data, whose role is not yet known.
#[derive(Clone)]
pub struct Found {
    pub location: Location,
    /// The keys that read it: `layer`, and `x` and `y` or `wkt`.
    pub settings: LayerSettings,
    /// Its own name, without the file's.
    pub title: String,
    pub name: Name,
    /// The names of the file and the folder around it, where they are plain words.
    pub context: Vec<Name>,
    pub table: Table,
    /// What most of its features are.
    pub shape: ShapeKind,
    pub words: Arc<Dictionary>,
    /// For each column of codes, the table that is their key, and its labels.
    pub keys: BTreeMap<String, (String, Arc<Domain>)>,
    /// Where its rows are pipes whose points are to be ignored: columns, each with a name that
    /// says what it is to the pipe.
    pub as_pipes: Option<Vec<(String, &'static str)>>,
    /// Whether its rows are the pipes that leave a table's manholes.
    pub is_schedule: bool,
    /// Whether it serves another layer, as a joined table or as a key to codes.
    pub is_used: bool,
    /// Why it has no role, where there is more to say than that nothing suggests one.
    pub passed_over: Option<String>,
}

#[derive(Default)]
pub struct Inventory {
    pub layers: Vec<Found>,
    pub rasters: Vec<Location>,
    /// What could not be read, and its name.
    pub broken: Vec<(Name, Error)>,
    /// The files in a format that this build cannot read.
    pub foreign: Vec<Error>,
}

impl Inventory {
    pub fn of(
        data: &[PathBuf],
        base: &Path,
        finder: &Finder,
        words: &Arc<Dictionary>,
    ) -> Result<Self> {
        let mut files = Vec::new();
        for path in data {
            let location = finder.locate(&relative(path, base))?;
            match location.format {
                SourceFormat::Folder => files
                    .extend(finder.sources_in(&location)?.into_iter().map(|file| (file, false))),
                _ => files.push((location, true)),
            }
        }
        let mut seen = std::collections::BTreeSet::new();
        files.retain(|(file, _)| seen.insert(file.path.clone()));
        let mut inventory = Self::default();
        let mut layers = Vec::new();
        for (file, is_named) in files {
            // A copy for Google Earth often lies beside the data, and is no reason to stop.
            if let Some(error) = read::lacking_driver(&file).filter(|_| !is_named) {
                inventory.foreign.push(error);
                continue;
            }
            let is_container = file.format == SourceFormat::Container;
            match read::layer_names(&file) {
                _ if file.format == SourceFormat::Raster => inventory.rasters.push(file),
                Ok(names) if names.is_empty() && is_container => {}
                Ok(names) if names.is_empty() => layers.push((file, None, is_named)),
                Ok(names) => {
                    layers.extend(names.into_iter().map(|name| (file.clone(), Some(name), false)))
                }
                Err(_) if is_container && is_raster(&file) => inventory.rasters.push(file),
                // A file that was named, or that holds many layers, cannot be passed over.
                Err(error) if is_named || is_container => return Err(error),
                Err(error) => inventory.broken.push((words.layers.read(&file.stem()), error)),
            }
        }
        let glances: Vec<_> = layers
            .par_iter()
            .map(|(file, layer, _)| Found::glance(file, layer.clone(), words))
            .collect();
        let mut results = Vec::new();
        for (glance, (file, layer, is_named)) in glances.into_iter().zip(layers) {
            match glance {
                Ok(found) if found.table.is_our_result() => results.push(found.location),
                Ok(found) => inventory.layers.push(found),
                Err(error) if is_named => return Err(error),
                Err(error) => {
                    inventory.broken.push((words.layers.read(&layer.unwrap_or(file.stem())), error))
                }
            }
        }
        if let Some(result) = results.first().filter(|_| inventory.layers.is_empty()) {
            let error = result.error("is a result of an earlier audit, and no data");
            return Err(error.with_cure("give the utility's own layers"));
        }
        inventory.find_keys();
        Ok(inventory)
    }

    /// Labels each column of codes for which the data has a list.
    fn find_keys(&mut self) {
        let is_small =
            |found: &&Found| found.shape == ShapeKind::Empty && found.table.len() < GLANCE;
        let in_table =
            |it: &Found| lookups::lists_in(&it.table.name, &it.settings.title(), &it.samples());
        let lists: Vec<CodeList> = self.layers.iter().filter(is_small).flat_map(in_table).collect();
        let mut used = Vec::new();
        for found in self.layers.iter_mut().filter(|_| !lists.is_empty()) {
            for column in found.samples() {
                let key =
                    lookups::key_to(&column, &lists).filter(|it| it.table != found.table.name);
                if let Some(CodeList { table, labels, .. }) = key {
                    found.keys.insert(column.title().to_owned(), (table.clone(), labels.clone()));
                    used.push(table);
                }
            }
            found.annotate();
        }
        self.layers.iter_mut().for_each(|found| found.is_used = used.contains(&&found.table.name));
    }
}

impl Found {
    fn glance(location: &Location, layer: Option<String>, words: &Arc<Dictionary>) -> Result<Self> {
        let mut settings = LayerSettings { layer, ..LayerSettings::at(Path::new(&location.name)) };
        let mut table =
            read::read_at(location, &settings, Want { columns: None, sample: Some(GLANCE) })?;
        if shape_of(&table) == ShapeKind::Empty {
            find_geometry_columns(&samples_of(&table, words), &mut settings);
            cell_geometry::draw(&mut table, &settings, "layers", true)?;
        }
        let stem =
            if location.format == SourceFormat::Database { String::new() } else { location.stem() };
        // A sheet called Sheet1 goes by its file's name.
        let own = settings.layer.clone().filter(|layer| !words.layers.read(layer).is_blank());
        let title = own.unwrap_or_else(|| stem.clone());
        let folder =
            Path::new(&location.name).parent().and_then(Path::file_name).unwrap_or_default();
        Ok(Self {
            location: location.clone(),
            name: words.layers.read(&title),
            context: [&stem, &*folder.to_string_lossy()]
                .into_iter()
                .filter(|text| text.len() > 1)
                .map(|text| words.layers.read(text))
                .filter(|name| name.unknown == 0)
                .collect(),
            shape: shape_of(&table),
            words: words.clone(),
            keys: BTreeMap::new(),
            as_pipes: None,
            is_schedule: false,
            is_used: false,
            passed_over: None,
            title,
            settings,
            table,
        })
    }

    /// Reads about so many rows, or all, unless they are here already.
    pub fn read_more(&mut self, sample: Option<usize>) -> Result<()> {
        let is_whole = self.table.len() == self.table.total && self.table.len() != GLANCE;
        if !is_whole && sample.is_none_or(|rows| self.table.len() < rows) {
            self.table =
                read::read_at(&self.location, &self.settings, Want { columns: None, sample })?;
            cell_geometry::draw(&mut self.table, &self.settings, "layers", true)?;
            self.annotate();
        }
        Ok(())
    }

    pub fn samples(&self) -> Vec<ColumnSample> {
        samples_of(&self.table, &self.words)
    }

    /// The same rows as a table of pipes, to be drawn between their manholes.
    pub fn into_pipes(mut self, aliases: Vec<(String, &'static str)>) -> Self {
        (self.settings.x, self.settings.y, self.shape) = (None, None, ShapeKind::Empty);
        self.as_pipes = Some(aliases);
        self.annotate();
        self
    }

    /// Applies what is known about it to rows that were just read.
    fn annotate(&mut self) {
        for column in &mut self.table.columns {
            if let Some((_, labels)) = self.keys.get(&column.name) {
                column.domain = Some(labels.clone());
            }
            if let Some((_, alias)) = self.as_pipes.iter().flatten().find(|it| it.0 == column.name)
            {
                column.alias = Some((*alias).to_owned());
            }
        }
        self.table.geometry.take_if(|_| self.as_pipes.is_some());
    }

    pub fn crs(&self) -> Option<Crs> {
        self.table.crs.as_deref().and_then(Crs::parse)
    }

    /// The geometry as the loader would hold it before placing it.
    pub fn draft(&self, role: Role) -> Draft {
        let mut geometry = self.table.geometry.clone();
        geometry.iter_mut().for_each(|geometry| geometry.conform(role.geometry()));
        Draft {
            role: Some(role),
            key: format!("layers.{role}"),
            layer: Layer { name: self.table.name.clone(), ..Layer::default() },
            geometry,
            crs: self.crs(),
            swap_xy: None,
            is_plain: self.table.is_plain,
            files: Vec::new(),
            notes: Vec::new(),
            doubts: Vec::new(),
        }
    }
}

fn samples_of(table: &Table, words: &Arc<Dictionary>) -> Vec<ColumnSample> {
    table.columns.iter().map(|column| ColumnSample::new(column.clone(), words)).collect()
}

fn shape_of(table: &Table) -> ShapeKind {
    let Some(geometry) = &table.geometry else { return ShapeKind::Empty };
    let count = |kind| geometry.shapes.iter().filter(|shape| shape.kind == kind).count() as f64;
    let kinds = [ShapeKind::Empty, ShapeKind::Lines, ShapeKind::Points, ShapeKind::Rings];
    best(kinds.map(|kind| (kind, if kind == ShapeKind::Empty { 0.0 } else { count(kind) })))
        .map_or(ShapeKind::Empty, |it| it.0)
}

fn find_geometry_columns(columns: &[ColumnSample], settings: &mut LayerSettings) {
    let axis = |axis: &str| {
        let numeric = columns.iter().filter(|column| column.is_numeric());
        // Y1 and Y2 are depths unless X1 and X2 are there too, which the callers require.
        best(numeric.filter_map(|column| Some((column.title().to_owned(), column.score(axis)?))))
            .map(|it| it.0)
    };
    // E and N are also an elevation and a roughness, which are small numbers.
    let grid_axis = |name: &str| {
        let is_large = |it: &ColumnSample| median(it.numbers().iter().copied()) > Some(10_000.0);
        let column =
            columns.iter().find(|it| it.title().eq_ignore_ascii_case(name) && is_large(it));
        column.map(|it| it.title().to_owned())
    };
    // A portal gives each line's middle beside the line, and the line is the longer text.
    let shapes = columns.iter().filter(|column| column.share(read::is_shape_text) > 0.5);
    let length = |it: &ColumnSample| it.counts().iter().map(|(text, _)| text.len() as f64).sum();
    if let Some((shapes, _)) = best(shapes.map(|column| (column, length(column)))) {
        settings.wkt = Some(shapes.title().to_owned());
    } else if let ends @ [Some(_), Some(_), Some(_), Some(_)] =
        ["start_x", "start_y", "end_x", "end_y"].map(axis)
    {
        [settings.x, settings.y, settings.end_x, settings.end_y] = ends;
    } else if let [Some(x), Some(y)] = ["x", "y"].map(axis) {
        (settings.x, settings.y) = (Some(x), Some(y));
    } else if let [Some(x), Some(y)] = ["e", "n"].map(grid_axis) {
        (settings.x, settings.y) = (Some(x), Some(y));
    }
}

/// A path as settings in `base` would write it.
pub fn relative(path: &Path, base: &Path) -> PathBuf {
    match read::is_database(path) || paths::is_address(&path.to_string_lossy()) {
        true => path.to_owned(),
        false => paths::portable(way_to(path, base)),
    }
}

/// Only near neighbours are reached by `..`.
fn way_to(path: &Path, base: &Path) -> PathBuf {
    const MOST_STEPS_UP: usize = 3;
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    // The last step keeps its name, which may say more than that of what it links to.
    let folder = whole.parent().and_then(|folder| paths::real(folder).ok());
    let whole =
        folder.zip(whole.file_name()).map_or(whole.clone(), |(folder, name)| folder.join(name));
    let Ok(base) = paths::real(&Path::new(".").join(base)) else { return whole };
    if paths::real(&whole).is_ok_and(|real| real == base) {
        return ".".into();
    }
    let shared = whole.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    let shares_a_folder =
        base.components().take(shared).any(|it| matches!(it, Component::Normal(_)));
    let steps_up = base.components().count() - shared;
    if !shares_a_folder || steps_up > MOST_STEPS_UP {
        return whole;
    }
    std::iter::repeat_n(Component::ParentDir, steps_up)
        .chain(whole.components().skip(shared))
        .collect()
}

/// Whether a GeoPackage holds a raster, which is all that some hold.
fn is_raster(file: &Location) -> bool {
    read::GdalSession::begin().open_raster(file).is_ok()
}
