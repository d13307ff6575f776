//! Reads line layers into pipes, each with one path.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Bore, Direction, End, Identities, Level, Lines, Origin, Pipe};
use crate::input::{Inputs, Layer};
use crate::model::geometry::{Coord, ShapeKind, Shapes, chain_parts, distance};
use crate::model::units::{Length, Size};
use crate::model::vocabulary::{PipeKind, SectionShape};
use crate::settings::Role;
use crate::settings::fields::{pipe as field, water};
use crate::settings::method::NetworkSettings;

/// Reads the layers one after another, with their levels as recorded.
pub(super) fn read(
    inputs: &Inputs,
    identities: &BTreeMap<Role, Identities>,
    roles: &[Role],
    settings: &NetworkSettings,
) -> Lines {
    let given = || roles.iter().filter_map(|role| Some((*role, inputs.layers.get(role)?)));
    let features = given().map(|(_, layer)| layer.len()).sum();
    let vertices = given().map(|(_, layer)| layer.shapes.coords().len()).sum();
    let (mut pipes, mut paths) = (Vec::new(), Shapes::with_capacity(features, vertices));
    for (role, layer) in given() {
        for shape in layer.shapes.iter() {
            match shape.kind {
                ShapeKind::Lines if shape.parts().nth(1).is_none() => {
                    paths.push_part(shape.coords().iter().copied())
                }
                ShapeKind::Lines => {
                    let parts = chain_parts(shape, settings.snap_distance.in_metres());
                    parts.into_iter().for_each(|part| paths.push_part(part));
                }
                _ => {}
            }
            paths.end_feature(ShapeKind::Lines);
        }
        let (first, reader) = (pipes.len(), reader(layer, role, &identities[&role]));
        let rows = (0..layer.len()).into_par_iter();
        pipes.par_extend(
            rows.map(|row| reader(row, Length::metres(paths.get(first + row).length()))),
        );
    }
    Lines { twins: twins(&pipes, &paths), pipes, paths, index: OnceLock::new() }
}

fn reader<'a>(
    layer: &'a Layer,
    role: Role,
    identities: &'a Identities,
) -> impl Fn(usize, Length) -> Pipe + Sync + 'a {
    let column = |field| layer.column(field);
    let [kind, class, material, shape, stands_for] =
        [field::KIND, field::CLASS, field::MATERIAL, field::SHAPE, field::STANDS_FOR].map(column);
    let sizes = [field::DIAMETER, field::WIDTH, field::HEIGHT, field::OUTSIDE_DIAMETER].map(column);
    let true_length = column(field::TRUE_LENGTH);
    let invert = [field::UPSTREAM_INVERT, field::DOWNSTREAM_INVERT].map(column);
    let ground = [field::UPSTREAM_RIM, field::DOWNSTREAM_RIM].map(column);
    let depth = [field::UPSTREAM_DEPTH, field::DOWNSTREAM_DEPTH].map(column);
    move |row, length| {
        let [diameter, width, height, outside] = sizes.map(|column| column.quantity::<Size>(row));
        let bore = bore(shape.term(row), diameter, width, height);
        let levels = |columns: [crate::input::Column; 2]| {
            columns.map(|column| Level::recorded(column.quantity(row)))
        };
        Pipe {
            id: identities.ids[row].clone(),
            role,
            row: row as u32,
            kind: match role {
                Role::Pipes => kind.term(row).unwrap_or(PipeKind::Gravity),
                Role::Laterals => PipeKind::Lateral,
                _ => kind
                    .term(row)
                    .filter(|kind| *kind == PipeKind::Siphon)
                    .unwrap_or(PipeKind::Force),
            },
            class: class.term(row),
            water_kind: kind.term(row),
            material: material.term(row),
            direction: Direction::AsDrawn,
            nodes: None,
            is_joined_by_id: [false; 2],
            length,
            scale: (true_length.quantity::<Length>(row).filter(|_| length > Length::ZERO))
                .map_or(1.0, |true_length| (true_length / length) as f32),
            bore,
            nominal: bore.map(|bore| bore.width.min(bore.height).nominal()),
            wall: outside.zip(bore).map_or(Size::ZERO, |(outside, bore)| {
                ((outside - bore.width) / 2.0).max(Size::ZERO)
            }),
            invert: levels(invert),
            ground: levels(ground),
            depth: levels(depth),
            grade: None,
            stretches: Box::default(),
            is_contested: false,
            is_regulator: stands_for.text(row).is_some(),
        }
    }
}

fn bore(
    shape: Option<SectionShape>,
    diameter: Option<Size>,
    width: Option<Size>,
    height: Option<Size>,
) -> Option<Bore> {
    use SectionShape::*;
    // The standard egg is one and a half times as high as it is wide.
    const EGG: f64 = 1.5;
    let (shape, width, height) = match (shape, width, height) {
        // A "diameter" that is only the width, or only the height, does not make a pipe round.
        (None, Some(width), Some(height))
            if diameter.is_some_and(|size| size == width || size == height)
                && width.min(height) < width.max(height) * 0.9 =>
        {
            (Other, width, height)
        }
        (None | Some(Circular), ..) if diameter.is_some() => return diameter.map(Bore::round),
        // An egg stands on its point, whichever column holds the greater size.
        (Some(Egg), Some(width), Some(height)) if width != height => {
            (Egg, width.min(height), width.max(height))
        }
        (Some(Egg), None, Some(height)) => {
            (Egg, diameter.filter(|size| *size < height).unwrap_or(height / EGG), height)
        }
        (Some(Egg), width, _) => (Egg, width.or(diameter)?, width.or(diameter)? * EGG),
        (Some(shape @ (Box | Ellipse)), ..) => {
            (shape, width.or(diameter).or(height)?, height.or(diameter).or(width)?)
        }
        (Some(Circular), ..) => return height.or(width).map(Bore::round),
        (_, Some(width), Some(height)) if width != height => (Other, width, height),
        _ => return diameter.or(height).or(width).map(Bore::round),
    };
    Some(Bore { shape, width, height })
}

/// Finds pipes of one layer that are drawn on the same line, either way round. The one with the
/// least id is the original.
fn twins(pipes: &[Pipe], paths: &Shapes) -> Vec<Option<u32>> {
    const SAME: f64 = 0.01;
    let cell = |at: Coord| ((at.x / SAME).round() as i64, (at.y / SAME).round() as i64);
    let key = |index: usize| {
        let [a, b] = paths.get(index).ends()?.map(cell);
        // A hash is enough, since lines that share one are compared below.
        Some(FxBuildHasher.hash_one((pipes[index].role, a.min(b), a.max(b))))
    };
    let mut firsts = FxHashMap::with_capacity_and_hasher(pipes.len(), Default::default());
    let mut groups: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for index in 0..pipes.len() {
        let Some(key) = key(index) else { continue };
        let first = *firsts.entry(key).or_insert(index);
        if first != index {
            groups.entry(first).or_insert_with(|| vec![first]).push(index);
        }
    }
    let mut twins = vec![None; pipes.len()];
    for mut group in groups.into_values() {
        group.sort_unstable_by(|a, b| pipes[*a].id.cmp(&pipes[*b].id));
        let middle = |index: usize| paths.get(index).centre().unwrap_or_default();
        let mut originals: Vec<usize> = Vec::new();
        for index in group {
            let same = |other: &&usize| {
                pipes[**other].role == pipes[index].role
                    && distance(middle(**other), middle(index)) <= 3.0 * SAME
            };
            match originals.iter().rev().take(8).find(same) {
                Some(original) => twins[index] = Some(*original as u32),
                None => originals.push(index),
            }
        }
    }
    twins
}

/// Reads water, reuse or storm mains, whose levels are given at the top of the pipe.
pub(super) fn read_other(
    inputs: &Inputs,
    identities: &BTreeMap<Role, Identities>,
    role: Role,
    settings: &NetworkSettings,
) -> Lines {
    let mut lines = read(inputs, identities, &[role], settings);
    let [top, cover] =
        [water::TOP_ELEVATION, water::COVER].map(|field| inputs.layers[&role].column(field));
    let paths = &lines.paths;
    lines.pipes.par_iter_mut().enumerate().for_each(|(row, pipe)| {
        let height = pipe.top_over_invert().unwrap_or_default();
        for end in End::BOTH.map(|end| end as usize) {
            let at = paths.get(row).ends().map(|ends| ends[end]);
            let terrain =
                inputs.terrain.as_ref().zip(at).and_then(|(terrain, at)| terrain.level_at(at));
            pipe.ground[end] = Level::new(terrain, Origin::Terrain);
            pipe.invert[end] =
                pipe.invert[end].or(Level::recorded(top.quantity(row)).shifted(-height));
            let depth = Level::recorded(cover.quantity(row)).shifted(height);
            pipe.depth[end] = depth.or(pipe.ground[end] - pipe.invert[end]);
        }
    });
    lines
}
