//! Gives pipes the inverts that are kept at their manholes: as connections, or as offsets above
//! the floor. A pipe's own invert always comes first.

pub mod compass;
mod matching;

use std::collections::BTreeMap;

use super::Layer;
use super::ids::IdIndex;
use crate::model::geometry::{Coord, PointIndex};
use crate::settings::Role;
use crate::settings::fields::{Field, ID, connection, manhole, pipe};
use crate::{Error, Result};
use matching::{PipeLevel, Stub};

const ENDS: [Field; 2] = [pipe::FROM, pipe::TO];
const INVERTS: [Field; 2] = [pipe::UPSTREAM_INVERT, pipe::DOWNSTREAM_INVERT];
const OFFSETS: [Field; 2] = [pipe::UPSTREAM_OFFSET, pipe::DOWNSTREAM_OFFSET];

/// A pipe's row, its end (0 is upstream), and the invert there.
type EndLevel = (usize, usize, f64);

/// Takes the connections out of `layers`, since nothing later has a use for them.
pub fn give_levels(layers: &mut BTreeMap<Role, Layer>, notes: &mut Vec<String>) -> Result<()> {
    let connections = layers.remove(&Role::Connections);
    let Some(pipes) = layers.get(&Role::Pipes) else { return Ok(()) };
    if connections.is_none() && !OFFSETS.iter().any(|field| pipes.column(*field).exists()) {
        return Ok(());
    }
    let Some(manholes) = layers.get(&Role::Manholes).map(Manholes::new) else {
        let Some(Layer { name, .. }) = connections else { return Ok(()) };
        return Err(Error::new(format!("{name}: gives levels at manholes, and there are none"))
            .with_cure("list [layers.manholes]"));
    };
    let mut levels = by_offsets(pipes, &manholes);
    if !levels.is_empty() {
        let (name, count) = (&pipes.name, levels.len());
        notes.push(format!("{name}: {count} inverts are their manhole's floor plus an offset."));
    }
    levels.extend(connections.iter().flat_map(|it| by_connections(pipes, &manholes, it, notes)));
    let Some(pipes) = layers.get_mut(&Role::Pipes) else { return Ok(()) };
    for (row, end, level) in levels {
        if pipes.column(INVERTS[end]).number(row).is_none() {
            pipes.fill_number(INVERTS[end], row, level);
        }
    }
    Ok(())
}

/// The manholes, by id and by place.
struct Manholes<'a> {
    layer: &'a Layer,
    ids: IdIndex,
    places: PointIndex,
}

impl<'a> Manholes<'a> {
    /// A line that stops at a manhole's wall is this near its centre, in metres.
    const REACH: f64 = 1.5;

    fn new(layer: &'a Layer) -> Self {
        let place = |row| Some((row, *layer.shapes.get(row).coords().first()?));
        Self {
            layer,
            ids: IdIndex::new(
                (0..layer.len()).map(|row| layer.column(ID).text(row).map(Into::into)),
            ),
            places: PointIndex::new((0..layer.len()).filter_map(place)),
        }
    }

    fn find(&self, id: Option<&str>, place: Option<&Coord>) -> Option<usize> {
        id.and_then(|id| self.ids.find(id))
            .or_else(|| Some(self.places.nearest(*place?, Self::REACH, Some)?.0))
    }

    fn at_end(&self, pipes: &Layer, row: usize, end: usize) -> Option<usize> {
        let line = pipes.shapes.get(row).coords();
        self.find(pipes.column(ENDS[end]).text(row), [line.first(), line.last()][end])
    }

    fn number(&self, field: Field, row: usize) -> Option<f64> {
        self.layer.column(field).number(row)
    }

    fn floor(&self, row: usize) -> Option<f64> {
        let from_rim = || Some(self.number(manhole::RIM, row)? - self.number(manhole::DEPTH, row)?);
        self.number(manhole::INVERT, row).or_else(from_rim)
    }
}

fn all_ends(pipes: &Layer) -> impl Iterator<Item = (usize, usize)> + use<> {
    (0..pipes.len()).flat_map(|row| [(row, 0), (row, 1)])
}

fn by_offsets(pipes: &Layer, manholes: &Manholes) -> Vec<EndLevel> {
    let level = |(row, end): (usize, usize)| {
        let offset = pipes.column(OFFSETS[end]).number(row)?;
        Some((row, end, manholes.floor(manholes.at_end(pipes, row, end)?)? + offset))
    };
    all_ends(pipes).filter_map(level).collect()
}

fn by_connections(
    pipes: &Layer,
    manholes: &Manholes,
    connections: &Layer,
    notes: &mut Vec<String>,
) -> Vec<EndLevel> {
    let mut meetings = BTreeMap::<usize, (Vec<PipeLevel>, Vec<Stub>)>::new();
    let (entries, recorded) = entries_of(connections, manholes);
    for (manhole, entry) in entries {
        meetings.entry(manhole).or_default().0.push(entry);
    }
    for (row, end) in all_ends(pipes) {
        let Some(manhole) = manholes.at_end(pipes, row, end) else { continue };
        let Some((_, stubs)) = meetings.get_mut(&manhole) else { continue };
        let centre = manholes.layer.shapes.get(manhole).coords().first();
        stubs.push(Stub {
            row,
            is_outlet: end == 0,
            id: pipes.column(ID).text(row),
            bearing: centre.and_then(|it| compass::leaving(*it, pipes.shapes.get(row).coords())),
            diameter: pipes.column(pipe::DIAMETER).number(row),
        });
    }
    let (mut levels, mut used, mut shared) = (Vec::new(), 0, 0);
    for (entries, stubs) in meetings.values() {
        let matches = matching::pair_off(entries, stubs);
        let uses = |entry| matches.iter().filter(|it| **it == Some(entry)).count();
        used += (0..entries.len()).filter(|entry| uses(*entry) > 0).count();
        shared += (0..entries.len()).filter(|entry| uses(*entry) > 1).count();
        let level = |(stub, entry): (&Stub, &Option<usize>)| {
            Some((stub.row, usize::from(!stub.is_outlet), entries[(*entry)?].level))
        };
        levels.extend(stubs.iter().zip(&matches).filter_map(level));
    }
    let shared = match shared {
        0 => String::new(),
        _ => {
            format!("; {shared} of them stand for all the inlets, or all the outlets, of a manhole")
        }
    };
    notes.push(format!(
        "{}: {used} of its {recorded} levels at manholes were matched to the ends of pipes{shared}.",
        connections.name
    ));
    levels
}

/// Each row that has a level and a manhole, and how many rows record a level.
fn entries_of<'a>(table: &'a Layer, manholes: &Manholes) -> (Vec<(usize, PipeLevel<'a>)>, usize) {
    let [invert, depth, side] =
        [connection::INVERT, connection::DEPTH, connection::SIDE].map(|field| table.column(field));
    let rose = compass::Rose::of((0..table.len()).filter_map(|row| side.text(row)));
    let entry = |row: usize| {
        let place = table.shapes.get(row).coords().first();
        let manhole = manholes.find(table.column(connection::NODE).text(row), place)?;
        let below_rim = || Some(manholes.number(manhole::RIM, manhole)? - depth.number(row)?);
        let entry = PipeLevel {
            level: invert.number(row).or_else(below_rim)?,
            is_outlet: table.column(connection::OUTLET).flag(row),
            pipe: table.column(connection::PIPE).text(row),
            bearing: side.text(row).and_then(|text| rose.bearing(text)),
            hour: table.column(connection::CLOCK).number(row),
            diameter: table.column(pipe::DIAMETER).number(row),
        };
        Some((manhole, entry))
    };
    let rows = (0..table.len()).filter(|row| invert.number(*row).or(depth.number(*row)).is_some());
    (rows.clone().filter_map(entry).collect(), rows.count())
}
