//! Why an asset could not be checked, and what would cure that.

use strum::{EnumIter, FromRepr};

use crate::config::Role;
use crate::standards::Axis;

macro_rules! gaps {
    ($($name:ident: $reason:literal, $cure:literal;)+) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, EnumIter, FromRepr)]
        #[repr(u8)]
        pub enum Gap { $($name),+ }

        impl Gap {
            pub fn reason(self) -> &'static str {
                match self { $(Self::$name => $reason),+ }
            }

            pub fn cure(self) -> &'static str {
                match self { $(Self::$name => $cure),+ }
            }
        }
    };
}

gaps! {
    Geometry: "no usable geometry", "draw the feature";
    Diameter: "no diameter", "record `diameter`";
    Material: "no material", "record `material`, or map its codes with `values`";
    Slope: "no slope", "survey both inverts, or record `slope`";
    Inverts: "no inverts", "survey the inverts";
    CentreInverts: "one level stands for all pipes at a manhole", "survey each pipe's own invert";
    Depth: "no depth", "survey rims and inverts, or add `terrain`";
    Rim: "no rim level", "survey the rim, or add `terrain`";
    Paved: "not known whether paved", "record `paved`, or add a `pavement` layer";
    Residential: "not known whether the street is residential", "record `residential` on the mains";
    Watertight: "not known whether watertight", "record `watertight`";
    Lined: "not known whether lined", "record `lined`";
    DropKind: "not known whether the drop is internal", "record `drop` as internal or external";
    Strength: "no pipe strength or bedding", "record `strength` and `bedding_factor`";
    Ids: "no from and to ids that match manholes", "record `from` and `to`";
    ManholeUnsure: "the manhole layer may lack a manhole here", "complete the manhole layer, or snap the pipes to it";
    Unconnected: "joined to no pipe", "snap it to the network, or raise `network.snap_distance`";
    CrossingLevels: "no levels at the crossing", "record `top_elevation` or `cover` on the other main, and the sewer's inverts";
    NeighbourDiameter: "no diameter on the neighbouring main", "record its `diameter`";
    EasementWidth: "an easement line has no width", "record `width` on the easement";
    FloodLevel: "no flood level", "record `flood_elevation` on the floodplain";
    Loads: "no loads", "add a `loads` layer, or `buildings` to estimate them from";
    FlowBasis: "no standard gives flows", "add a standard that has a flow per person";
    NoLoadAbove: "no load drains to it", "check that the loads cover this part of the network";
    Loop: "in a flow loop", "correct the directions that `flow-loop` reports";
    NoFall: "flat or adverse, so no uniform flow", "check its inverts; `surcharge` judges it by the grade line";
    Value: "the value is missing", "record the attribute that the rule reads";
    BeyondLayer: "beyond the edge of the other layer", "extend that layer to cover the network";
    Manholes: "no manhole layer", "add a `manholes` layer";
    WaterMains: "no water main layer", "add a `water_mains` layer";
    StormMains: "no storm sewer layer", "add a `storm_mains` layer";
    Buildings: "no building layer", "add a `buildings` layer";
    Land: "no parcel or right-of-way layer", "add a `parcels` or a `rights_of_way` layer";
    Easements: "no easement layer", "add an `easements` layer";
    Wells: "no well layer", "add a `wells` layer";
    ProtectedZones: "no protected zone layer", "add a `protected_zones` layer";
    RechargeZones: "no recharge zone layer", "add a `recharge_zones` layer";
    StreetFeatures: "no street feature layer", "add a `street_features` layer";
    Trees: "no tree layer", "add a `trees` layer";
    Floodplains: "no floodplain layer", "add a `floodplains` layer";
    Hydrants: "no hydrant on these mains", "add a `hydrants` layer";
    Valves: "no valve on these mains", "add a `valves` layer";
    OtherLayer: "the layer that the rule names is not there", "add it to audit.toml";
    Power: "no motor power", "record `motor_power`";
}

impl Gap {
    pub fn no_layer(role: Role) -> Self {
        match role {
            Role::Manholes => Self::Manholes,
            Role::WaterMains => Self::WaterMains,
            Role::StormMains => Self::StormMains,
            Role::Buildings => Self::Buildings,
            Role::Parcels | Role::RightsOfWay => Self::Land,
            Role::Easements => Self::Easements,
            Role::Wells => Self::Wells,
            Role::ProtectedZones => Self::ProtectedZones,
            Role::RechargeZones => Self::RechargeZones,
            Role::StreetFeatures => Self::StreetFeatures,
            Role::Trees => Self::Trees,
            Role::Floodplains => Self::Floodplains,
            Role::Hydrants => Self::Hydrants,
            Role::Valves => Self::Valves,
            _ => Self::OtherLayer,
        }
    }
}

impl From<Axis> for Gap {
    fn from(axis: Axis) -> Self {
        match axis {
            Axis::Diameter => Self::Diameter,
            Axis::Depth | Axis::Cover => Self::Depth,
            Axis::Power => Self::Power,
            Axis::Flow => Self::Loads,
            Axis::Material => Self::Material,
            Axis::Paved => Self::Paved,
            Axis::Residential => Self::Residential,
        }
    }
}
