//! Lift stations and their force mains.

use crate::config::Role;
use crate::config::fields::station as field;
use crate::flows::{Flows, Model};
use crate::network::Network;
use crate::standards::Standards;
use crate::units::Flow;

/// What is worked out about the stations, by row of the `stations` layer.
pub struct Stations {
    firm_capacities: Vec<Option<Flow>>,
}

impl Stations {
    /// Works out all that does not depend on the inflows.
    pub fn new(network: &Network, _standards: &Standards) -> Self {
        let firm = |row| {
            let pumps = network.column(Role::Stations, field::PUMPS).number(row)?;
            Some(
                network.column(Role::Stations, field::PUMP_CAPACITY).quantity::<Flow>(row)?
                    * (pumps - 1.0),
            )
        };
        Self { firm_capacities: (0..network.count(Role::Stations)).map(firm).collect() }
    }

    /// What each station delivers with its largest pump out, where its pumps are known.
    pub fn firm_capacities(&self) -> Vec<Option<Flow>> {
        self.firm_capacities.clone()
    }

    /// Works out the rest, once the network's flows are known.
    pub fn take_inflows(
        &mut self,
        _network: &Network,
        _standards: &Standards,
        _model: &Model,
        _flows: &Flows,
    ) {
    }
}
