//! The roles that a layer can play, and the field roles that each has.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumIter, EnumString, IntoStaticStr, VariantNames};

use super::fields::{self as f, Field};

/// What a layer holds: the name after `layers.` in `audit.toml`.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    Display,
    EnumIter,
    EnumString,
    IntoStaticStr,
    VariantNames,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Role {
    Pipes,
    Manholes,
    ForceMains,
    Laterals,
    Stations,
    Pumps,
    WaterMains,
    ReuseMains,
    StormMains,
    Hydrants,
    Valves,
    Buildings,
    Parcels,
    RightsOfWay,
    Easements,
    Pavement,
    Streets,
    Railways,
    ProtectedZones,
    RechargeZones,
    StreetFeatures,
    Floodplains,
    Basins,
    Wells,
    Trees,
    Loads,
    Meters,
    MeterReadings,
    Rainfall,
    Proposals,
    Inspections,
    Defects,
    DefectCodes,
    Overflows,
    Waivers,
    Corrections,
    Connections,
    Terrain,
}

/// The geometry that a role expects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RoleGeometry {
    /// Points; an outline stands for its centre.
    Points,
    Lines,
    Polygons,
    /// Any geometry, but some.
    Any,
    /// Any geometry, or a plain table.
    Optional,
    Raster,
}

impl Role {
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// What its features are called in the outputs.
    pub fn asset_type(self) -> &'static str {
        self.name().trim_end_matches('s')
    }

    pub fn geometry(self) -> RoleGeometry {
        use Role::*;
        match self {
            Pipes | ForceMains | Laterals | WaterMains | ReuseMains | StormMains => {
                RoleGeometry::Lines
            }
            Streets | Railways => RoleGeometry::Lines,
            Manholes | Stations | Hydrants | Valves => RoleGeometry::Points,
            Buildings | Parcels | RightsOfWay | Pavement | ProtectedZones | RechargeZones
            | StreetFeatures | Floodplains | Basins => RoleGeometry::Polygons,
            Easements | Wells | Trees => RoleGeometry::Any,
            Pumps | Loads | Meters | MeterReadings | Rainfall | Proposals | Inspections
            | Defects | DefectCodes | Overflows | Waivers | Corrections | Connections => {
                RoleGeometry::Optional
            }
            Terrain => RoleGeometry::Raster,
        }
    }

    /// Whether its features can be flagged, so that their source columns and geometry are kept.
    pub fn is_audited(self) -> bool {
        use Role::*;
        matches!(
            self,
            Pipes | Manholes | ForceMains | Laterals | Stations | WaterMains | ReuseMains
        )
    }

    /// Whether the flows in the sewers can depend on it, given a layer of loads.
    pub fn bears_on_flows(self) -> bool {
        use Role::*;
        let is_network =
            matches!(self, Pipes | Manholes | ForceMains | Laterals | Stations | Pumps);
        let gives_levels = matches!(self, Connections | Corrections | Terrain);
        is_network || gives_levels || self.is_series() || matches!(self, Loads | Meters | Proposals)
    }

    /// Whether it is a table of values through time.
    pub fn is_series(self) -> bool {
        matches!(self, Role::MeterReadings | Role::Rainfall)
    }

    pub fn fields(self) -> impl Iterator<Item = &'static Field> {
        use Role::*;
        let own: &[&[Field]] = match self {
            Pipes | ForceMains | Laterals => {
                &[f::pipe::ALL, f::station::ON_FORCE_MAINS, f::condition::ON_PIPES]
            }
            Manholes => &[f::manhole::ALL, f::condition::ON_PIPES],
            Connections => &[f::connection::ALL],
            Stations => &[f::station::ALL],
            Pumps => &[f::station::ON_PUMPS],
            WaterMains | ReuseMains => &[f::water::ALL],
            StormMains => &[f::water::ON_STORM_MAINS],
            Hydrants => &[&[f::water::PRIVATE]],
            Streets => &[f::land::ON_STREETS],
            Railways => &[&[f::land::NAME]],
            RightsOfWay => &[&[f::land::NAME, f::land::STATE_ROAD]],
            Easements => &[&[f::land::WIDTH]],
            Floodplains => &[&[f::land::FLOOD_ELEVATION]],
            Trees => &[&[f::land::CANOPY_RADIUS]],
            Buildings => &[&[f::load::LAND_USE, f::load::DWELLINGS, f::land::FLOORS]],
            Parcels => &[&[f::load::LAND_USE, f::load::DWELLINGS]],
            Loads => &[f::load::ALL, &[f::load::SCENARIO]],
            Proposals => &[f::load::ALL, &[f::load::APPROVED]],
            Meters => &[f::load::ON_METERS],
            MeterReadings => &[f::series::ON_READINGS],
            Rainfall => &[f::series::ON_RAINFALL],
            Inspections => &[f::condition::ON_INSPECTIONS],
            Defects => &[f::condition::ON_DEFECTS],
            DefectCodes => &[f::condition::ON_DEFECT_CODES],
            Overflows => &[f::condition::ON_OVERFLOWS],
            Waivers => &[f::condition::ON_WAIVERS],
            Corrections => &[f::corrections::ALL],
            _ => &[],
        };
        f::COMMON.iter().chain(own.iter().copied().flatten())
    }
}
