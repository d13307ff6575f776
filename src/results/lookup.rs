//! Finds the place in the network that a user names, or points to on a map.

use crate::analysis::network::{Access, End};
use crate::analysis::study::Study;
use crate::model::error::nearest;
use crate::model::geometry::{Coord, distance};
use crate::model::units::Length;
use crate::settings::Role;
use crate::{Error, Result};

/// A click that is farther than this from every manhole was meant for none.
const FARTHEST_CLICK: Length = Length::metres(30.0);

/// The node of a manhole or a station, with its name. `id` may also be what a pipe calls the node,
/// the id of a pipe that has it at `end`, or `longitude,latitude`. `cure` is for an id like no other.
pub fn node_called(study: &Study, id: &str, end: End, cure: &str) -> Result<(usize, String)> {
    let (network, id) = (&study.network, id.trim());
    let end_of_pipe = || network.sewers.pipes.iter().find(|pipe| pipe.id == id)?.node(end);
    if let Some(node) = network.node_named(id).or_else(end_of_pipe) {
        return Ok((node, id.to_owned()));
    }
    if let Some(place) = lonlat(id) {
        return manhole_at(study, place).ok_or_else(|| {
            Error::new(format!("no manhole is within {} of {id}", study.show(FARTHEST_CLICK)))
                .with_cure("point nearer to one, with the longitude first; or give its id")
        });
    }
    let ids = network.identities(Role::Manholes).into_iter().flat_map(|all| &all.ids);
    let near = nearest(id, ids.map(|id| id.as_str())).map(|it| format!("did you mean `{it}`?"));
    Err(Error::new(format!("there is no manhole `{id}` in service"))
        .with_cure(near.as_deref().unwrap_or(cure)))
}

/// Reads degrees, as in `-97.68,30.51`.
pub fn lonlat(text: &str) -> Option<Coord> {
    let degrees = |text: &str, most| text.trim().parse().ok().filter(|it: &f64| it.abs() <= most);
    let (x, y) = text.split_once(',')?;
    Some(Coord { x: degrees(x, 180.0)?, y: degrees(y, 90.0)? })
}

/// The nearest manhole that a sewer meets. With no layer of manholes, the pipes' ends stand for them.
fn manhole_at(study: &Study, lonlat: Coord) -> Option<(usize, String)> {
    let (network, graph) = (&study.network, &study.network.graph);
    let place = network.inputs.frame.lonlat_to_ground(lonlat)?;
    let ends = graph.links.iter().flat_map(|link| {
        [(link.from(), End::Upstream), (link.to(), End::Downstream)].map(|end| (link.pipe(), end))
    });
    let (_, pipe, node, end) = ends
        .filter(|(_, (node, _))| graph.nodes[*node].access != Access::None)
        .filter_map(|(pipe, (node, end))| {
            Some((distance(graph.nodes[node].at?, place), pipe, node, end))
        })
        .filter(|(away, ..)| *away <= FARTHEST_CLICK.in_metres())
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    let pipe = &network.sewers.pipes[pipe];
    let part = if end == End::Upstream { "top" } else { "foot" };
    let id = network.node_id(node).or(network.end_id(pipe, end));
    Some((node, id.map_or_else(|| format!("the {part} of {}", pipe.id), str::to_owned)))
}
