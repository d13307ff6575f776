//! Tests the records against each other, before any pipe is judged.
//!
//! A value is believed only as far as its neighbours bear it out. One that they contradict becomes
//! a [`Contest`], and the network goes on with an inferred value in its place, or with none.

mod contest;
mod corrections;
mod edges;
mod levels;
mod manhole_layer;
mod named_ends;
mod reaches;
mod sizes;
mod strays;

use rustc_hash::{FxHashMap, FxHashSet};

pub use contest::{Contest, Holder, Slip, Witness};
pub use corrections::Corrected;
pub use levels::{BELOW_OUTLET, USUAL_STEP, is_like_a_lift};

use super::network::{self, Network};
use crate::Result;
use crate::input::Inputs;
use crate::model::progress::Progress;
use crate::model::units::UnitSystem;
use crate::settings::Role;
use crate::settings::method::NetworkSettings;

/// What was found out about the records.
#[derive(Default)]
pub struct Records {
    /// In order of layer and row.
    pub contests: Vec<Contest>,
    pub corrected: Corrected,
    /// Faults of a whole layer, and corrections that were not used, a sentence each.
    pub doubts: Vec<String>,
    /// Whether inlets and outlets often share one level, taken at the manhole's centre.
    pub has_centre_inverts: bool,
    /// Whether the recorded slopes tell uphill from downhill.
    pub has_signed_slopes: bool,
    /// The loose ends of the network that lie where the data was cut off.
    pub edge_nodes: FxHashSet<usize>,
    /// Those of them where a sewer enters an extract.
    pub entries: Vec<usize>,
    /// For each node of a reach with a contested level, the asset that holds that level.
    pub contested_nodes: FxHashMap<usize, (Role, usize)>,
}

impl Records {
    /// Joins the layers into a network, and tests its records. Each step takes linear time, but
    /// for sorting and for searches in a spatial index.
    pub fn test(
        mut inputs: Inputs,
        settings: &NetworkSettings,
        units: UnitSystem,
        progress: &Progress,
    ) -> Result<(Network, Self)> {
        let (mut records, mut settings) = (Self::default(), settings.clone());
        let identities = progress.phase("network", 1, |_| network::identify(&inputs));
        progress.phase("records", 1, |_| {
            let doubts = &mut records.doubts;
            records.corrected = corrections::apply(&mut inputs, &identities, units, doubts)?;
            strays::set_aside(&mut inputs, &identities, doubts);
            doubts.extend(manhole_layer::fit(&mut inputs, &identities, &mut settings, units));
            Result::Ok(())
        })?;
        let build = |_: &_| Network::build(inputs, identities, &settings);
        let mut network = progress.phase("network", 1, build);
        progress.phase("records", 1, |_| {
            named_ends::turn_backward_lines(&mut network);
            let reaches = levels::settle(&mut network, &mut records);
            sizes::test(&mut network, &reaches, &mut records);
            edges::find(&network, &mut records);
            records.contests.sort_by_key(|contest| (contest.holder.role, contest.holder.row));
            contest::group_stand_ins(&mut records.contests);
        });
        Ok((network, records))
    }

    /// The contested values of one asset.
    pub fn of(&self, role: Role, row: usize) -> &[Contest] {
        let key = |contest: &Contest| (contest.holder.role, contest.holder.row);
        let first = self.contests.partition_point(|contest| key(contest) < (role, row));
        let own = self.contests[first..].iter().take_while(|contest| key(contest) == (role, row));
        &self.contests[first..][..own.count()]
    }
}
