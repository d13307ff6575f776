//! Reads all the layers of the settings, side by side.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::prepare::{Draft, Job};
use super::read::{self, Finder, Want};
use super::{
    Frame, InputFile, Inputs, Layer, SourceColumn, Terrain, connections, ends, merge, place,
};
use crate::model::units::UnitSystem;
use crate::settings::fields::load::NODE;
use crate::settings::{LayerSettings, Role, Settings};
use crate::{Error, Result};

/// Reads every layer, side by side. `done` is called with the name of each as it finishes.
pub fn load(settings: &Settings, done: &(dyn Fn(&str) + Sync)) -> Result<Inputs> {
    let (finder, units) = (Finder::new(&settings.base), settings.data_units);
    let by_role = settings.layers.by_role.iter().filter(|(role, _)| **role != Role::Terrain);
    let job = |role, key, settings| Job { role, key, settings, units };
    let by_role = by_role.flat_map(|(role, sources)| {
        sources
            .iter()
            .map(move |layer| (role.name(), job(Some(*role), format!("layers.{role}"), layer)))
    });
    let custom = (settings.layers.custom.iter())
        .map(|(name, layer)| (name.as_str(), job(None, format!("layers.custom.{name}"), layer)));
    let jobs: Vec<(&str, Job)> = by_role.chain(custom).collect();
    let prepare = |(name, job): &(&str, Job)| job.prepare(&finder).inspect(|_| done(name));
    let mut drafts = in_order(jobs.par_iter().with_max_len(1).map(prepare))?;

    let terrain = settings.layers.by_role.get(&Role::Terrain).and_then(|it| it.first());
    let terrain = terrain.map(|it| finder.locate(&it.path).map(|at| (it, at))).transpose()?;

    let mut files = BTreeSet::from_iter(settings.file.clone());
    files.extend(drafts.iter_mut().flat_map(|draft| draft.files.drain(..)));
    files.extend(terrain.iter().flat_map(|(_, location)| location.files()));
    // Putting the layers together is mostly serial, so the files are summed beside it.
    let (inputs, files) =
        rayon::join(|| assemble(drafts, &jobs, units), || with_checksums(files, &settings.base));
    let mut inputs = Inputs { files: files?, ..inputs? };
    if let Some((terrain, location)) = terrain {
        inputs.terrain = Some(Terrain::read(
            &location,
            terrain,
            units,
            &inputs.frame,
            inputs.frame.extent,
            &mut inputs.assumptions,
        )?);
        done(Role::Terrain.name());
    }
    Ok(inputs)
}

/// Puts the layers on one ground plane, and joins each role's sources.
fn assemble(mut drafts: Vec<Draft>, jobs: &[(&str, Job)], units: UnitSystem) -> Result<Inputs> {
    let (frame, sentence) = place_all(&mut drafts, units)?;
    let mut inputs = Inputs { frame, assumptions: vec![sentence], ..Inputs::default() };

    // Those that name manholes and stations come after them.
    let is_sewer = |role| matches!(role, Some(Role::Pipes | Role::ForceMains | Role::Laterals));
    let mut drafts: Vec<_> = drafts.into_iter().zip(jobs).collect();
    drafts.sort_by_key(|(draft, _)| is_sewer(draft.role));
    let mut sources = Vec::new();
    let mut drafts = drafts.into_iter().peekable();
    while let Some((mut draft, (name, job))) = drafts.next() {
        let nodes: Vec<&Layer> = [Role::Manholes, Role::Stations]
            .iter()
            .filter_map(|role| inputs.layers.get(role))
            .collect();
        match draft.role {
            role if is_sewer(role) => {
                ends::settle(&mut draft, job.settings, &nodes, &inputs.frame)?
            }
            Some(Role::Loads | Role::Meters) => ends::respell(&mut draft, &[NODE], &nodes),
            _ => {}
        }
        draft.notes.retain(|note| sources.is_empty() || !inputs.assumptions.contains(note));
        inputs.assumptions.append(&mut draft.notes);
        inputs.doubts.append(&mut draft.doubts);
        sources.push((job.settings.title(), draft.into_layer()));
        if drafts.peek().is_none_or(|(next, _)| next.key != job.key) {
            let layer = merge::merge(std::mem::take(&mut sources));
            match job.role {
                Some(role) => inputs.layers.insert(role, layer),
                None => inputs.custom_layers.insert((*name).to_owned(), layer),
            };
        }
    }
    connections::give_levels(&mut inputs.layers, &mut inputs.assumptions)?;
    Ok(inputs)
}

/// Reads one more file, whose columns are named after their roles: proposals, or waivers.
/// With the layer comes what was assumed in reading it.
pub fn load_file(
    path: &Path,
    role: Role,
    units: UnitSystem,
    frame: &Frame,
) -> Result<(Layer, Vec<String>)> {
    let settings = &LayerSettings::at(path);
    let job = Job { role: Some(role), key: format!("layers.{role}"), settings, units };
    let mut draft = job.prepare(&Finder::new(Path::new("")))?;
    place::place(&mut draft, frame, units)?;
    let notes = draft.doubts.drain(..).chain(draft.notes.drain(..)).collect();
    Ok((draft.into_layer(), notes))
}

impl Inputs {
    /// Reads a table of corrections, and gives what was assumed in reading it.
    pub fn add_corrections(&mut self, path: &Path, units: UnitSystem) -> Result<Vec<String>> {
        let (table, notes) = load_file(path, Role::Corrections, units, &self.frame)?;
        self.corrections.push(table);
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let sha256 = read::checksum(path).unwrap_or_default();
        self.files.push(InputFile { path: path.to_owned(), name, sha256 });
        Ok(notes)
    }
}

/// Reads any table with no roles, such as an earlier run's `findings.csv`, every cell as text.
pub fn read_table(path: &Path) -> Result<Vec<SourceColumn>> {
    let mut table = read::read(&Finder::new(Path::new("")), &LayerSettings::at(path), Want::ALL)?;
    table.columns.iter_mut().for_each(|column| column.kind = crate::model::sheet::CellKind::Text);
    Ok(table.columns)
}

/// The results, or the first error in their order, whichever thread met one first.
pub(super) fn in_order<T: Send>(
    results: impl ParallelIterator<Item = Result<T>>,
) -> Result<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}

/// Puts every layer on the ground: the pipes first, since the others must lie by them.
fn place_all(drafts: &mut [Draft], units: UnitSystem) -> Result<(Frame, String)> {
    let (mut frame, sentence) = choose_frame(drafts)?;
    let is_pipes = |draft: &Draft| draft.role == Some(Role::Pipes);
    let has_districts = drafts.iter().filter(|draft| is_pipes(draft)).count() > 1;
    let goes_first = |draft: &Draft| has_districts && is_pipes(draft);
    for draft in drafts.iter_mut().filter(|draft| goes_first(draft)) {
        place::place(draft, &frame, units)?;
        draft.geometry.iter().for_each(|geometry| place::take_in(&mut frame, geometry));
    }
    let others = drafts.par_iter_mut().with_max_len(1).filter(|draft| !goes_first(draft));
    in_order(others.map(|draft| place::place(draft, &frame, units)))?;
    Ok((frame, sentence))
}

/// The frame of the pipes, or of the manholes where the pipes are a plain table.
fn choose_frame(drafts: &mut [Draft]) -> Result<(Frame, String)> {
    let all: &[Draft] = drafts;
    let of = |role| (0..all.len()).filter(move |at| all[*at].role == Some(role));
    let pipes = of(Role::Pipes)
        .min_by_key(|at| all[*at].layer.feature_ids.is_empty())
        .ok_or_else(|| Error::new("the settings have no [layers.pipes]"))?;
    let Layer { read, excluded, feature_ids, .. } = &drafts[pipes].layer;
    if feature_ids.is_empty() {
        let reasons: Vec<String> =
            excluded.iter().map(|(reason, rows)| format!("{rows} {reason}")).collect();
        return Err(match read {
            0 => drafts[pipes].error("has no features").with_cure("check its `path` and `layer`"),
            _ => drafts[pipes]
                .error(format!("has no pipes left to audit: {}", reasons.join(", ")))
                .with_cure("check its `where`, `status` and `carries`"),
        });
    }
    let anchor = of(Role::Pipes).chain(of(Role::Manholes)).find(|at| all[*at].has_vertices());
    match anchor {
        Some(at) => place::frame_for(&mut drafts[at]),
        None => Err(drafts[pipes]
            .error("has no geometry, and there are no manholes to draw it between")
            .with_cure("list [layers.manholes] and map `from` and `to`, or name a `wkt` column")),
    }
}

fn with_checksums(files: BTreeSet<PathBuf>, base: &Path) -> Result<Vec<InputFile>> {
    in_order(Vec::from_iter(files).into_par_iter().with_max_len(1).map(|path| {
        let sha256 = read::checksum(&path)?;
        let name = path.strip_prefix(base).unwrap_or(&path).to_string_lossy().replace('\\', "/");
        Ok(InputFile { path, name, sha256 })
    }))
}
