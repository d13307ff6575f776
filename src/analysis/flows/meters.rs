//! Flow meters, whose readings replace the calculated flow of the basins above them.

use rustc_hash::FxHashMap;

use super::routed_flow::{Catchment, RoutedFlow};
use super::{Conveyance, LoadPoint, PlacedLoad, Trust};
use crate::analysis::hydraulics::Peaking;
use crate::analysis::inflow::Monitoring;
use crate::analysis::network::Network;
use crate::model::units::{Area, Flow, Length, Size};
use crate::settings::Role;
use crate::settings::fields::load as field;

/// A meter that reads this many times its loads, or this small a part, may be in another unit.
const FAR_OUT: f64 = 10.0;

/// A meter, and the sewers that drain to it without passing another.
#[derive(Debug, Clone)]
pub struct MeterBasin {
    pub row: usize,
    pub node: usize,
    /// The basin of the next meter down.
    pub below: Option<usize>,
    pub average: Option<Flow>,
    pub peak_dry: Option<Flow>,
    pub peak_wet: Option<Flow>,
    /// From readings too coarse to show a peak: the storms brought at least this.
    least_inflow: Option<Flow>,
    /// The basin's own share of the readings: less those of the meters above it.
    pub own_average: Option<Flow>,
    pub own_infiltration: Option<Flow>,
    pub calculated_average: Flow,
    /// As the meter records it, or else that of its loads.
    pub area: Area,
    pub is_area_assumed: bool,
    pub length: Length,
    /// Weighted by length.
    pub mean_size: Size,
}

#[derive(Debug, Default)]
pub struct Meters {
    pub basins: Vec<MeterBasin>,
    by_node: FxHashMap<usize, usize>,
    /// The basin of each node, following the larger branch at a split. Empty with no meters.
    basin_of: Vec<Option<u32>>,
    /// Whether no split lies between each node and its basin's meter.
    is_seen_whole: Vec<bool>,
}

impl Meters {
    pub fn read(
        network: &Network,
        conveyance: &Conveyance,
        entries: &[PlacedLoad],
        monitoring: &Monitoring,
    ) -> Self {
        let mut meters = Self::default();
        let graph = &network.graph;
        for row in 0..network.count(Role::Meters) {
            let Some(node) =
                node_of(network, row).filter(|node| !meters.by_node.contains_key(node))
            else {
                continue;
            };
            // A figure in the layer stands before that of the readings.
            let read = monitoring.meters.get(&row).map(|it| &it.hydrograph);
            let [average, peak_dry, peak_wet] = [
                (field::AVERAGE_FLOW, read.map(|it| it.dry.average())),
                (field::PEAK_DRY_FLOW, read.and_then(|it| it.peak_dry())),
                (field::PEAK_WET_FLOW, read.and_then(|it| it.peak_wet())),
            ]
            .map(|(field, read)| {
                let recorded = network.column(Role::Meters, field).quantity::<Flow>(row);
                [recorded, read].into_iter().flatten().find(|flow| *flow > Flow::ZERO)
            });
            if average.or(peak_dry).or(peak_wet).is_none() {
                continue;
            }
            meters.by_node.insert(node, meters.basins.len());
            meters.basins.push(MeterBasin {
                row,
                node,
                below: None,
                average,
                peak_dry,
                peak_wet,
                least_inflow: read.and_then(|it| it.peak_inflow()).filter(|_| peak_wet.is_none()),
                own_average: average,
                own_infiltration: peak_wet.zip(peak_dry).map(|(wet, dry)| wet - dry),
                calculated_average: Flow::ZERO,
                area: Area::ZERO,
                is_area_assumed: false,
                length: Length::ZERO,
                mean_size: Size::ZERO,
            });
        }
        if meters.basins.is_empty() {
            return meters;
        }

        meters.basin_of = vec![None; graph.nodes.len()];
        meters.is_seen_whole = vec![false; graph.nodes.len()];
        for node in graph.downstream().rev() {
            let next = conveyance.next_below(network, node);
            let below = next.and_then(|next| meters.basin_of[next]);
            let own = meters.by_node.get(&node).copied();
            let is_only_way = conveyance.takers(graph, node).nth(1).is_none();
            meters.is_seen_whole[node] =
                own.is_some() || is_only_way && next.is_some_and(|next| meters.is_seen_whole[next]);
            meters.basin_of[node] = own.map(|own| own as u32).or(below);
            if let Some((upper, lower)) = own.zip(below) {
                meters.basins[upper].below = Some(lower as usize);
                let MeterBasin { average, peak_dry, peak_wet, .. } = meters.basins[upper];
                let lower = &mut meters.basins[lower as usize];
                lower.own_average = lower.own_average.zip(average).map(|(own, above)| own - above);
                lower.own_infiltration = lower
                    .own_infiltration
                    .zip(peak_wet.zip(peak_dry))
                    .map(|(own, (wet, dry))| own - (wet - dry));
            }
        }
        for entry in entries.iter().filter(|entry| !entry.load.is_unbuilt) {
            if let Some(basin) = meters.number_at(network, entry.place) {
                meters.basins[basin].calculated_average += entry.load.average;
                meters.basins[basin].area += entry.load.area;
                meters.basins[basin].is_area_assumed |= entry.load.is_area_assumed;
            }
        }
        for basin in &mut meters.basins {
            let recorded = network.column(Role::Meters, field::AREA).quantity(basin.row);
            if let Some(area) = recorded.filter(|area| *area > Area::ZERO) {
                (basin.area, basin.is_area_assumed) = (area, false);
            }
        }
        for (number, link) in graph.links.iter().enumerate().filter(|(_, link)| !link.is_cut) {
            let pipe = &network.sewers.pipes[link.pipe()];
            if let Some(basin) = meters
                .number_at(network, LoadPoint::Link(number))
                .filter(|_| pipe.is_open_channel())
            {
                let basin = &mut meters.basins[basin];
                basin.length += link.length();
                basin.mean_size += (pipe.nominal.unwrap_or(basin.mean_size) - basin.mean_size)
                    * (link.length() / basin.length);
            }
        }
        meters
    }

    /// What is wrong with the place or the size of the meters that have readings.
    pub fn doubts(&self, network: &Network, monitoring: &Monitoring) -> Vec<String> {
        let doubt = |row: &usize| {
            let basin = self.basins.iter().find(|basin| basin.row == *row);
            let fault = match basin {
                None => {
                    "its readings were not used, since it is at no manhole of its own; give it a `node`"
                }
                Some(basin) if basin.own_average.is_some_and(|own| own <= Flow::ZERO) => {
                    "it reads no more than the meters above it; check their calibration, and the direction of the sewers between them"
                }
                Some(basin) if !(1.0 / FAR_OUT..FAR_OUT).contains(&basin.scale()) => {
                    "its flow is out by ten times or more from that of its loads; check the `unit` under `layers.meter_readings.fields.flow`"
                }
                Some(MeterBasin { peak_dry: Some(given), .. })
                    if (monitoring.meters[row].hydrograph.peak_dry())
                        .is_some_and(|read| !(0.6..1.0 / 0.6).contains(&(read / *given))) =>
                {
                    "its `peak_dry_flow` is far from what its readings show; the layer's figure is used, so empty it to go by the readings"
                }
                Some(_) => return None,
            };
            Some(format!("Meter {}: {fault}.", network.id(Role::Meters, *row)))
        };
        monitoring.meters.keys().filter_map(doubt).collect()
    }

    /// The basin that a place is in.
    pub fn number_at(&self, network: &Network, place: LoadPoint) -> Option<usize> {
        let node = match place {
            LoadPoint::Node(node) => node,
            LoadPoint::Link(link) => network.graph.links[link].to(),
        };
        self.basin_of.get(node).copied().flatten().map(|basin| basin as usize)
    }

    pub(super) fn basin_at(&self, network: &Network, place: LoadPoint) -> Option<&MeterBasin> {
        self.number_at(network, place).map(|basin| &self.basins[basin])
    }

    /// The next meter, if all that reaches a node goes on to it.
    pub(super) fn seeing_all_of(&self, node: usize) -> Option<&MeterBasin> {
        let basin = self.basin_of.get(node)?.filter(|_| self.is_seen_whole[node])?;
        Some(&self.basins[basin as usize])
    }

    pub(super) fn at_node(&self, node: usize) -> Option<&MeterBasin> {
        self.by_node.get(&node).map(|basin| &self.basins[*basin])
    }
}

/// The manhole that a meter names, or else the one that it stands at.
pub fn node_of(network: &Network, row: usize) -> Option<usize> {
    let named =
        network.column(Role::Meters, field::NODE).text(row).and_then(|id| network.node_named(id));
    named.or_else(|| {
        let at = network.shape(Role::Meters, row).centre()?;
        let (manhole, _) =
            network.manhole_index.nearest(at, network.settings.near_miss.in_metres(), Some)?;
        Some(network.manholes[manhole].node)
    })
}

impl MeterBasin {
    /// What the basin's calculated loads are multiplied by, so that they add up to the reading.
    pub(super) fn scale(&self) -> f64 {
        let scalable = self
            .own_average
            .filter(|own| *own > Flow::ZERO && self.calculated_average > Flow::ZERO);
        scalable.map_or(1.0, |own| own / self.calculated_average)
    }

    /// The measured infiltration that falls to a length of the basin's sewers.
    pub(super) fn infiltration_along(&self, length: Length) -> Option<Flow> {
        let measured = self.own_infiltration.filter(|_| self.length > Length::ZERO)?;
        Some(measured.max(Flow::ZERO) * (length / self.length))
    }

    /// Puts each reading in place of its calculation, and keeps what is not yet built on top.
    pub(super) fn replace(&self, catchment: &mut Catchment, peaking: Peaking) {
        let unbuilt = catchment.unbuilt;
        let with_unbuilt = |daily: Flow, fixed: Flow| unbuilt.on_top_of(daily, fixed);
        if let Some(average) = self.average {
            catchment.average = average + unbuilt.average;
            catchment.trust.is_estimated = false;
        }
        let measured_dry = self
            .peak_dry
            .map(|peak| with_unbuilt(Flow::ZERO, peak))
            .or(self.average.map(|average| with_unbuilt(average, Flow::ZERO)));
        if let Some(dry) = measured_dry {
            catchment.dry = dry;
            catchment.wet = RoutedFlow { fixed: dry.fixed + catchment.infiltration, ..dry };
        }
        if let Some(least) = self.least_inflow {
            let allowed = catchment.infiltration - unbuilt.infiltration;
            catchment.add_infiltration((least - allowed).max(Flow::ZERO));
        }
        if let Some(peak) = self.peak_wet {
            catchment.wet = with_unbuilt(Flow::ZERO, peak + unbuilt.infiltration);
            catchment.trust.has_assumed_area = false;
            if let Some(dry) = self.peak_dry {
                catchment.infiltration = (peak - dry).max(Flow::ZERO) + unbuilt.infiltration;
            }
        }
        catchment.trust = catchment.trust | Trust { is_metered: true, ..Trust::default() };
        catchment.is_known |= measured_dry.is_some();
        self.bound(catchment, peaking);
    }

    /// Holds a calculated peak down to the measured one. A dry peak is no more than a wet one.
    pub(super) fn bound(&self, catchment: &mut Catchment, peaking: Peaking) {
        let unbuilt = catchment.unbuilt;
        for (flow, measured, future) in [
            (&mut catchment.dry, self.peak_dry.or(self.peak_wet), Flow::ZERO),
            (&mut catchment.wet, self.peak_wet, unbuilt.infiltration),
        ] {
            let (built, steady) =
                (flow.daily - unbuilt.unpumped, flow.fixed - unbuilt.fixed - future);
            // A pump's flow is not calculated, and may have died down by the time it is metered.
            let is_over =
                |peak: &Flow| built > Flow::gpd(1e-3) && peaking.peak(built) + steady > *peak;
            if let Some(peak) = measured.filter(is_over) {
                *flow = unbuilt.on_top_of(Flow::ZERO, peak + future);
            }
        }
    }
}
