//! Where manholes, hydrants and valves stand.

mod appurtenance_spacing;
mod manhole_missing;
mod manhole_spacing;
mod water_dead_end;

pub(super) const RULES: &[super::Rule] = &[
    manhole_spacing::RULE,
    manhole_missing::RULE,
    appurtenance_spacing::HYDRANTS,
    appurtenance_spacing::VALVES,
    appurtenance_spacing::REUSE_VALVES,
    water_dead_end::RULE,
];
