//! The table of lift stations.

use crate::config::Role;
use crate::sheet::Sheet;
use crate::study::Study;

/// One row for each row of the `stations` layer.
pub fn sheet(study: &Study) -> Sheet<'_> {
    Sheet::new("stations", study.network.count(Role::Stations))
        .text("id", |row| study.network.id(Role::Stations, row).into_string())
        .quantity("firm_capacity", study.units, |row| study.model.conveyance.firm_capacities[row])
}
