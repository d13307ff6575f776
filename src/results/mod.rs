//! Every figure that is shown anywhere, as data.

pub mod assets;
pub mod audit;
pub mod condition;
pub mod fixes;
pub mod inflow;
pub mod lookup;
pub mod plan;
pub mod profile;
pub mod review;
pub mod screening;
pub mod stations;
pub mod statistics;

use std::collections::BTreeMap;

use crate::model::progress::Progress;
use crate::settings::Role;
use assets::Flagged;
use audit::{Audit, Spots};
use condition::{Action, Blockers, Condition};
use fixes::Fixes;
use inflow::MonitoredBasin;
use plan::Plan;
use review::Review;
use screening::{Bottleneck, CapacityMap, Committed};

/// Everything that a run found.
pub struct Results<'a> {
    pub audit: Audit<'a>,
    pub spots: Spots,
    pub flagged: BTreeMap<Role, Flagged>,
    /// What the capacity map takes as built.
    pub committed: &'a Committed,
    pub capacity: CapacityMap<'a>,
    pub bottlenecks: Vec<Bottleneck>,
    pub condition: Condition,
    pub actions: Vec<Action<'a>>,
    pub plan: Plan,
    pub blockers: Blockers<'a>,
    pub review: Review,
    pub fixes: Fixes,
    pub survey_form: Fixes,
    /// The worst first.
    pub monitored: Vec<MonitoredBasin<'a>>,
}

impl<'a> Results<'a> {
    pub fn new(
        audit: Audit<'a>,
        review: Review,
        committed: &'a Committed,
        progress: &Progress,
    ) -> Self {
        // The capacity map is serial, so the sewers are scored beside it.
        let ((capacity, bottlenecks), condition) = progress.phase("headroom", 1, |_| {
            let map = || {
                let capacity = CapacityMap::new(audit.study, committed.flows(audit.study));
                let bottlenecks = capacity.bottlenecks();
                (capacity, bottlenecks)
            };
            rayon::join(map, || Condition::new(&audit))
        });
        progress.phase("risk", 1, |_| {
            let works = || {
                let actions = condition::actions(&audit, &condition, &bottlenecks);
                let plan = Plan::new(audit.study, &condition, &actions);
                (actions, plan)
            };
            let the_rest = || {
                let fixes = (Fixes::contested(&audit), Fixes::to_survey(&audit));
                (
                    Blockers::new(&audit, &condition),
                    assets::flagged(&audit),
                    fixes,
                    Spots::new(&audit),
                )
            };
            let ((actions, plan), (blockers, flagged, (fixes, survey_form), spots)) =
                rayon::join(works, the_rest);
            Self {
                monitored: inflow::basins(audit.study),
                fixes,
                survey_form,
                audit,
                spots,
                flagged,
                committed,
                capacity,
                bottlenecks,
                condition,
                actions,
                plan,
                blockers,
                review,
            }
        })
    }
}
