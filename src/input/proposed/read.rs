//! Finds and reads the layers of a proposal, in whatever system and units they come.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::input::crs::CrsKind;
use crate::input::prepare::{Draft, Job};
use crate::input::read::{Finder, checksum};
use crate::input::{Hints, InputFile, Inputs, Layer, connections, detect, ends, merge, place};
use crate::model::units::Dimension;
use crate::settings::fields::{Field, ID, load};
use crate::settings::{LayerSettings, Role, Settings};
use crate::{Error, Result};

/// Where a proposal's layers are, and how they are to be read.
pub struct Submittal {
    pub(super) path: PathBuf,
    settings: Settings,
    /// Which layer and column was taken for what.
    pub decisions: Vec<String>,
    pub(super) doubts: Vec<String>,
}

impl Submittal {
    /// `path` is a settings file, or data whose layers are detected.
    pub fn find(path: &Path, town: &Settings, vocabulary: Option<&Path>) -> Result<Self> {
        let found = |settings, decisions, doubts| Self {
            path: path.to_owned(),
            settings,
            decisions,
            doubts,
        };
        if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml")) {
            return Ok(found(Settings::read(path)?, vec![], vec![]));
        }
        let detect_in = |data_units| {
            detect(
                &[path.to_owned()],
                Hints { data_units, vocabulary, ..Hints::default() },
                Path::new(""),
            )
        };
        // A few pipes may not show their units, and are then in those of the network.
        let mut detection = match detect_in(None).or_else(|_| detect_in(Some(town.data_units))) {
            Ok(detection) => detection,
            Err(error) => {
                let mut settings = Settings { data_units: town.data_units, ..Settings::default() };
                // Beside any other file, the error is about pipes that could not be read.
                let is_alone = files_in(path).len() == 1;
                let decision = find_loads(path, &mut settings).filter(|_| is_alone);
                return Ok(found(
                    settings,
                    vec![decision.ok_or_else(|| of_proposal(error))?],
                    vec![],
                ));
            }
        };
        if let Some(decision) = find_loads(path, &mut detection.settings) {
            let file = detection.settings.layers.by_role[&Role::Loads][0].path.display();
            detection.decisions.retain(|line| *line != format!("not used: {file}"));
            detection.decisions.push(decision);
        }
        let units = detection.settings.data_units;
        if units == town.data_units {
            borrow_mappings(&mut detection.settings, town);
        } else {
            detection.doubts.push(format!(
                "{}: its levels are read in {}, unlike the network's; a settings file for the proposal can say otherwise.",
                path.display(),
                Dimension::Length.unit(units).name()
            ));
        }
        Ok(found(detection.settings, detection.decisions, detection.doubts))
    }

    /// Its layers on the network's ground. Its files, notes and doubts are added to `town`.
    pub(super) fn read(&self, town: &mut Inputs) -> Result<BTreeMap<Role, Layer>> {
        let (settings, units) = (&self.settings, self.settings.data_units);
        let is_sewer = |role| matches!(role, Role::Pipes | Role::ForceMains | Role::Laterals);
        let roles = settings.layers.by_role.iter().filter(|(role, _)| **role != Role::Terrain);
        let mut roles: Vec<_> = roles.collect();
        roles.sort_by_key(|(role, _)| is_sewer(**role));
        let (mut layers, mut files) = (BTreeMap::new(), Vec::from_iter(settings.file.clone()));
        for (&role, sources) in roles {
            let mut parts = Vec::new();
            for layer in sources {
                let layer = &LayerSettings { keeps_planned: true, ..layer.clone() };
                let mut draft = prepare(role, layer, settings).map_err(of_proposal)?;
                if town.frame.output.kind == CrsKind::Local {
                    draft.crs.get_or_insert_with(|| town.frame.output.clone());
                }
                place::place(&mut draft, &town.frame, units).map_err(of_proposal)?;
                if is_sewer(role) {
                    let nodes = [&layers, &town.layers].into_iter().flat_map(|layers| {
                        [Role::Manholes, Role::Stations].map(|role| layers.get(&role))
                    });
                    let nodes: Vec<&Layer> = nodes.flatten().collect();
                    ends::settle(&mut draft, layer, &nodes, &town.frame).map_err(of_proposal)?;
                }
                files.append(&mut draft.files);
                town.assumptions.append(&mut draft.notes);
                town.doubts.append(&mut draft.doubts);
                parts.push((layer.title(), draft.into_layer()));
            }
            layers.insert(role, named(merge::merge(parts)));
        }
        connections::give_levels(&mut layers, &mut town.assumptions).map_err(of_proposal)?;
        files.sort();
        files.dedup();
        for path in files {
            let name = format!("proposed/{}", path.file_name().unwrap_or_default().display());
            town.files.push(InputFile { name, sha256: checksum(&path)?, path });
        }
        Ok(layers)
    }
}

fn of_proposal(error: Error) -> Error {
    let placed = Error::new(format!("the proposal: {}", error.cause()));
    error.cure().into_iter().fold(placed, Error::with_cure)
}

fn prepare(role: Role, layer: &LayerSettings, settings: &Settings) -> Result<Draft> {
    let (key, units) = (format!("layers.{role}"), settings.data_units);
    Job { role: Some(role), key, settings: layer, units }.prepare(&Finder::new(&settings.base))
}

/// Feature numbers would clash with the network's, so a row with no id is given one.
fn named(mut layer: Layer) -> Layer {
    for row in 0..layer.len() {
        if layer.column(ID).text(row).is_none() {
            layer.set_text(ID, row, &format!("proposed-{}", layer.id(row)));
        }
    }
    layer.proposed_rows = layer.len();
    layer
}

/// The file itself, or those in the folder, in order.
fn files_in(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = path.read_dir() else { return vec![path.to_owned()] };
    let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    files.sort();
    files
}

/// Where no layer is named as the loads, takes the first spare table with a column of amounts,
/// and says so.
fn find_loads(path: &Path, settings: &mut Settings) -> Option<String> {
    use load::*;
    const AMOUNTS: [Field; 7] = [
        DWELLINGS,
        MULTIFAMILY_DWELLINGS,
        POPULATION,
        NONRESIDENTS,
        LAND_USE,
        AVERAGE_FLOW,
        PEAK_FLOW,
    ];
    let layers = &settings.layers.by_role;
    if layers.contains_key(&Role::Loads) || layers.contains_key(&Role::Proposals) {
        return None;
    }
    // The table of a shapefile has the name of its layer.
    let is_spare = |file: &PathBuf| {
        layers.values().flatten().all(|it| it.path.file_stem() != file.file_stem())
    };
    let has_amounts = |layer: &LayerSettings| {
        let draft = prepare(Role::Loads, layer, settings);
        draft.is_ok_and(|it| AMOUNTS.iter().any(|field| it.layer.column(*field).exists()))
    };
    let spare = files_in(path).into_iter().filter(is_spare);
    let spare =
        spare.filter(|file| file.extension().is_none_or(|it| !it.eq_ignore_ascii_case("dbf")));
    let layer = spare.map(|file| LayerSettings::at(&file)).find(has_amounts)?;
    let decision = format!("loads: {}, by its columns", layer.path.display());
    settings.layers.by_role.insert(Role::Loads, vec![layer]);
    Some(decision)
}

/// A layer that has all the columns which the network's settings name is read as the network's is.
fn borrow_mappings(proposal: &mut Settings, town: &Settings) {
    for (role, models) in &town.layers.by_role {
        let Some(mut sources) = proposal.layers.by_role.remove(role) else { continue };
        for source in &mut sources {
            let read_as = |model: &LayerSettings| {
                let mut alike = source.clone();
                alike.fields.extend(model.fields.clone());
                (!model.fields.is_empty() && prepare(*role, &alike, proposal).is_ok())
                    .then_some(alike)
            };
            if let Some(alike) = models.iter().find_map(read_as) {
                *source = alike;
            }
        }
        proposal.layers.by_role.insert(*role, sources);
    }
}
