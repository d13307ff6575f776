//! The street that an asset lies in.

use compact_str::CompactString;

use super::network::SEWER_ROLES;
use super::study::Study;
use crate::settings::Role;
use crate::settings::fields::{land, pipe};

/// From a street's centre line, in metres: half of a wide right of way.
const FARTHEST: f64 = 25.0;

impl Study {
    /// As recorded; else, for a manhole, its outlet's; else the named street nearest its middle.
    pub fn street(&self, role: Role, row: usize) -> Option<CompactString> {
        let network = &self.network;
        let nearest = || {
            let (streets, names) =
                (network.indexed(Role::Streets)?, network.column(Role::Streets, land::NAME));
            let nearest = streets
                .nearest_to(network.shape(role, row).centre()?, FARTHEST, |it| names.text(it));
            names.text(nearest?.feature)
        };
        let of_outlet = || {
            let is_named = |role| network.column(role, pipe::STREET).exists();
            let may_lend = role == Role::Manholes && SEWER_ROLES.into_iter().any(is_named);
            let node = network.manholes.get(row).filter(|_| may_lend)?.node;
            let outlet = network.graph.links[self.model.conveyance.main_outlet(network, node)?];
            let outlet = &network.sewers.pipes[outlet.pipe()];
            network.column(outlet.role, pipe::STREET).text(outlet.row())
        };
        network
            .column(role, pipe::STREET)
            .text(row)
            .or_else(of_outlet)
            .or_else(nearest)
            .map(Into::into)
    }
}
