//! Ids made unique within their layer. An asset that has none is named for its place.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use compact_str::{CompactString, format_compact};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::place_name;
use crate::input::{Frame, Inputs, Layer};
use crate::model::geometry::Bounds;
use crate::settings::{Role, fields};

#[derive(Debug, Default)]
pub struct Identities {
    pub ids: Vec<CompactString>,
    /// For each id that the source repeats, its rows; the first keeps the id.
    repeats: FxHashMap<CompactString, Vec<u32>>,
    /// For each row, whether it is named for its place; empty where none is.
    by_place: Vec<bool>,
    /// The rows of those by their numbers in the file, by which other tables may refer to them.
    numbered: FxHashMap<CompactString, u32>,
    /// Made on first use, since few layers are ever looked up by id.
    rows: OnceLock<FxHashMap<CompactString, u32>>,
    ranks: OnceLock<Vec<u32>>,
}

pub fn of_layers(inputs: &Inputs) -> BTreeMap<Role, Identities> {
    let flagged = |role: Role| {
        role.is_audited() || matches!(role, Role::Loads | Role::Meters | Role::StormMains)
    };
    let layers = inputs.layers.par_iter().filter(|(role, _)| flagged(**role));
    let of = |role: Role, layer| {
        Identities::new(layer, role == Role::Manholes).named_by_place(layer, &inputs.frame)
    };
    layers.map(|(role, layer)| (*role, of(*role, layer))).collect()
}

impl Identities {
    fn new(layer: &Layer, is_looked_up: bool) -> Self {
        let recorded = layer.column(fields::ID);
        let mut ids: Vec<CompactString> = (0..layer.len())
            .map(|row| recorded.text(row).map_or_else(|| layer.id(row), Into::into))
            .collect();
        let mut rows = FxHashMap::with_capacity_and_hasher(ids.len(), Default::default());
        let mut repeats: FxHashMap<CompactString, Vec<u32>> = FxHashMap::default();
        for (row, id) in ids.iter().enumerate() {
            let first = *rows.entry(id.clone()).or_insert(row as u32);
            if first != row as u32 {
                repeats.entry(id.clone()).or_insert_with(|| vec![first]).push(row as u32);
            }
        }
        let mut repeated: Vec<_> = repeats.iter_mut().collect();
        repeated.sort_unstable_by(|a, b| a.0.cmp(b.0));
        for (id, sharers) in repeated {
            // By size and then by place, so that a suffix does not depend on the order of the file.
            sharers.sort_by_cached_key(|row| {
                let shape = layer.shapes.get(*row as usize);
                let place =
                    shape.coords().first().map(|at| ((at.x * 100.0) as i64, (at.y * 100.0) as i64));
                (recorded.text(*row as usize).is_none(), -(shape.length() as i64), place)
            });
            rows.insert(id.clone(), sharers[0]);
            let mut suffixed = (2..).map(|number| format_compact!("{id}#{number}"));
            for row in &sharers[1..] {
                let Some(free) = suffixed.find(|name| !rows.contains_key(name)) else { break };
                rows.insert(free.clone(), *row);
                ids[*row as usize] = free;
            }
        }
        let rows = if is_looked_up { rows.into() } else { OnceLock::new() };
        Self { ids, repeats, rows, ..Self::default() }
    }

    /// Names for their places the rows that so far go by their numbers in the file.
    fn named_by_place(mut self, layer: &Layer, frame: &Frame) -> Self {
        let recorded = layer.column(fields::ID);
        let lacks_id = |row: &usize| !layer.has_own_ids && recorded.text(*row).is_none();
        let middle = |row: usize| Some((row, layer.shapes.get(row).centre()?));
        let (rows, places): (Vec<_>, Vec<_>) =
            (0..layer.len()).filter(lacks_id).filter_map(middle).unzip();
        if rows.is_empty() {
            return self;
        }
        let mut named: Vec<_> = place_name::names(frame, &places).into_iter().zip(rows).collect();
        // Of those with one middle, the order must not be that of the file either.
        let rank = |row: usize| {
            let (shape, size) = (layer.shapes.get(row), layer.column(fields::pipe::DIAMETER));
            let Bounds { min, .. } = shape.bounds();
            [-shape.length(), min.x, min.y, size.number(row).unwrap_or(0.0)]
                .map(|it| (it * 100.0) as i64)
        };
        named.par_sort_by(|a, b| a.0.cmp(&b.0).then_with(|| rank(a.1).cmp(&rank(b.1))));
        self.by_place = vec![false; layer.len()];
        for sharers in named.chunk_by(|a, b| a.0 == b.0) {
            for (count, (name, row)) in (1..).zip(sharers) {
                let name =
                    if count == 1 { name.clone() } else { format_compact!("{name}#{count}") };
                self.numbered.insert(std::mem::replace(&mut self.ids[*row], name), *row as u32);
                self.by_place[*row] = true;
            }
        }
        self.repeats.values_mut().for_each(|rows| rows.retain(|row| !self.by_place[*row as usize]));
        self.repeats.retain(|_, rows| rows.len() > 1);
        Self { rows: OnceLock::new(), ..self }
    }

    /// A row's place in the order of the ids, which is far quicker to sort by than the id is.
    pub fn rank(&self, row: usize) -> u32 {
        let ranks = self.ranks.get_or_init(|| {
            let mut rows: Vec<(&str, usize)> =
                self.ids.iter().map(|id| id.as_str()).zip(0..).collect();
            rows.sort_unstable();
            let mut ranks = vec![0; rows.len()];
            rows.into_iter().zip(0..).for_each(|((_, row), rank)| ranks[row] = rank);
            ranks
        });
        ranks[row]
    }

    pub fn has_place_names(&self) -> bool {
        !self.by_place.is_empty()
    }

    pub fn is_named_by_place(&self, row: usize) -> bool {
        self.by_place.get(row) == Some(&true)
    }

    pub fn row_of(&self, id: &str) -> Option<usize> {
        let rows = self.rows.get_or_init(|| self.ids.iter().cloned().zip(0..).collect());
        rows.get(id).or_else(|| self.numbered.get(id)).map(|row| *row as usize)
    }

    /// The rows that share `id` in the source; none where it is unique.
    pub fn sharers(&self, id: &str) -> &[u32] {
        self.repeats.get(id).map_or(&[], Vec::as_slice)
    }
}
