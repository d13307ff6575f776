//! Works out which layer is which, which column plays which role, and in what units.
//!
//! Names only nominate: each choice is then tested against the values. The work goes in this order.
//!
//! | step | files |
//! |---|---|
//! | Know the words | `dictionary` and `name`, over `../vocabulary/` |
//! | Look at every layer | `inventory`, `lookups`, `column_sample` |
//! | Give each a role | `roles`, `assignment`, `rivals`, `schedule`, `unnamed`, `storm`, `land` |
//! | Fit the pipes to the manholes | `network`, `nodes`, `links`, `joins`, `direction` |
//! | Find the levels and their unit | `levels`, `end_pairs`, `manhole_levels`, `connections`, `slots`, `units`, `markers` |
//! | Pick the other fields | `fields`, `kinds`, `terms`, `sizes`, `sections`, `named_fields`, `chosen` |
//! | Say what was and was not understood | `leftovers`, `write` |

mod assignment;
mod chosen;
mod column_sample;
mod connections;
mod dictionary;
mod direction;
mod end_pairs;
mod fields;
mod inventory;
mod joins;
mod kinds;
mod land;
mod layer_reading;
mod leftovers;
mod levels;
mod links;
mod lookups;
mod manhole_levels;
mod markers;
mod name;
mod named_fields;
mod network;
mod nodes;
mod rivals;
mod roles;
mod schedule;
mod sections;
mod sizes;
mod slots;
mod statistics;
mod storm;
mod swmm_model;
mod terms;
mod terrain;
mod text;
mod units;
mod unnamed;
mod write;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use assignment::RoleAssignment;
use dictionary::Dictionary;
use inventory::{Inventory, relative};
use layer_reading::LayerReading;
use network::Sewers;
use text::one_line;
use write::Draft;

use super::read::{Connection, Finder};
use crate::Result;
use crate::model::geometry::ShapeKind;
use crate::model::units::UnitSystem;
use crate::settings::{ChosenField, Role, Settings};

/// What the user has said, beside the data.
#[derive(Default, Clone, Copy)]
pub struct Hints<'a> {
    pub standards: &'a [String],
    pub data_units: Option<UnitSystem>,
    /// A file of words to add to the built-in ones.
    pub vocabulary: Option<&'a Path>,
    /// Choices such as `pipes.diameter=DN`.
    pub fields: &'a [String],
}

/// What detection decided about a utility's files.
#[derive(Debug)]
pub struct Detection {
    /// Parsed from `toml`, so that a run on the data and a run on the file cannot differ.
    pub settings: Settings,
    /// A commented `audit.toml`, with each guess's evidence beside it.
    pub toml: String,
    /// A few lines for the screen and the summary: each layer, its columns and its units.
    pub decisions: Vec<String>,
    /// What the data could not settle, each naming the setting that would.
    pub doubts: Vec<String>,
}

/// Works out layers, fields and units. Paths in the result are relative to `base`.
pub fn detect(data: &[PathBuf], hints: Hints, base: &Path) -> Result<Detection> {
    let mut words = Dictionary::new(hints.vocabulary)?;
    words.chosen = hints.fields.iter().map(|it| ChosenField::parse(it)).collect::<Result<_>>()?;
    let words = Arc::new(words);
    let layers = |finder: &Finder| {
        let inventory = Inventory::of(data, base, finder, &words)?;
        settings_of(plan_for(inventory, &words, hints, base)?, data, base)
    };
    match hints.fields {
        [] => swmm_model::or_layers(data, hints.standards, base, layers),
        _ => layers(&Finder::new(base)),
    }
}

fn plan_for(inventory: Inventory, words: &Dictionary, hints: Hints, base: &Path) -> Result<Draft> {
    let Inventory { layers, rasters, broken, foreign } = inventory;
    if let Some((_, error)) =
        broken.iter().find(|(name, _)| roles::sounds_useful(name) || layers.is_empty())
    {
        return Err(error.clone());
    }
    let mut assignment = RoleAssignment::new(layers);
    if let Some(error) = foreign.first().filter(|_| !assignment.roles_left().contains(&Role::Pipes))
    {
        return Err(error.clone());
    }
    let sewers = Sewers::study(&mut assignment, hints.data_units)?;
    let others = study_others(&mut assignment, &sewers)?;
    let known_levels = sewers.levels_near_the_ground();
    let Sewers { pipes, nodes, connections, frame, system, system_evidence } = sewers;

    let mut layers: Vec<_> =
        [pipes, nodes.layers, connections, others].into_iter().flatten().collect();
    chosen::obey(&mut layers, &words.chosen)?;
    layers.iter_mut().for_each(doubt_missing_crs);
    layers.chunk_by_mut(|a, b| a.role == b.role).for_each(links::tell_ids_apart);
    let mut doubts: Vec<String> =
        layers.iter_mut().flat_map(|reading| reading.doubts.drain(..)).collect();
    doubts.append(&mut assignment.doubts);
    doubts.extend(foreign.iter().map(|error| {
        format!("{}, so it is not used; {}.", error.cause(), error.cure().unwrap_or_default())
    }));
    doubts.extend(leftovers::useful_layers(&assignment.spare));
    let ground = terrain::find(&rasters, words, frame.as_ref(), &known_levels, system, &mut doubts);

    let is_ground = |name: &String| ground.as_ref().is_some_and(|it| it.location.name == *name);
    let spare = assignment.spare.into_iter().filter(|found| !found.is_used);
    let unused = (spare.map(|found| (found.table.name, found.passed_over)))
        .chain(rasters.iter().map(|it| (it.name.clone(), None)).filter(|it| !is_ground(&it.0)))
        .chain(broken.iter().map(|(_, error)| (error.cause().to_owned(), None)))
        .collect();
    let in_base = |name: &String| match Path::new(name) {
        file if file.is_file() => relative(file, base).to_string_lossy().into_owned(),
        _ => name.clone(),
    };
    let standards = hints.standards.iter().map(in_base).collect();
    let doubts = doubts.iter().map(|doubt| one_line(doubt)).collect();
    Ok(Draft { standards, system, system_evidence, layers, ground, unused, doubts })
}

/// The layers of every role but the pipes, the manholes and their connections.
fn study_others(assignment: &mut RoleAssignment, sewers: &Sewers) -> Result<Vec<LayerReading>> {
    let (mut layers, manhole_ids) = (Vec::new(), sewers.nodes.ids());
    let has_easements = assignment.roles_left().contains(&Role::Easements);
    for role in assignment.roles_left() {
        let mut taken = assignment.take(role, sewers.frame.as_ref())?;
        if role == Role::Parcels {
            let easements: Vec<_> = taken.iter_mut().filter_map(land::split_parcels).collect();
            taken.extend(easements.into_iter().filter(|_| !has_easements));
        }
        layers.append(&mut taken);
    }
    for reading in &mut layers {
        fields::pick_all(reading, manhole_ids.as_ref(), sewers.system);
        if reading.role == Role::Streets {
            land::pick_street_fields(reading);
        }
    }
    Ok(layers)
}

fn settings_of(mut plan: Draft, data: &[PathBuf], base: &Path) -> Result<Detection> {
    let passwords = passwords_in(data, &mut plan);
    let toml = plan.toml();
    let mut settings = Settings::parse(&toml, Path::new("the detected settings"), base)?;
    for layer in settings.layers.by_role.values_mut().flatten() {
        for path in layer.joins.iter_mut().map(|join| &mut join.path).chain([&mut layer.path]) {
            if let Some((_, whole)) = passwords.iter().find(|(shown, _)| path == shown) {
                path.clone_from(whole);
            }
        }
    }
    Ok(Detection { settings, toml, decisions: plan.decisions(), doubts: plan.doubts })
}

/// Each connection that has a password, as it is written and as it was given.
fn passwords_in(data: &[PathBuf], plan: &mut Draft) -> Vec<(PathBuf, PathBuf)> {
    let shown = |path: &PathBuf| {
        Some(Connection::parse(path.to_str()?).filter(Connection::has_password)?.without_password())
    };
    let passwords: Vec<_> =
        data.iter().filter_map(|path| Some((shown(path)?.into(), path.clone()))).collect();
    if !passwords.is_empty() {
        plan.layers[0].offers.push(
            "The password is not written here: set PGPASSWORD, or use a .pgpass file.".into(),
        );
    }
    passwords
}

fn doubt_missing_crs(reading: &mut LayerReading) {
    let is_anchor = matches!(reading.role, Role::Pipes | Role::Manholes);
    if reading.found.shape != ShapeKind::Empty
        && reading.found.crs().is_none()
        && (is_anchor || !reading.found.table.is_plain)
    {
        reading.offers.push("crs = \"EPSG:...\"  # the source does not say".into());
        reading.doubt(format!(
            "does not say what coordinate system it is in; `crs` under [layers.{}] settles it",
            reading.role
        ));
    }
}
