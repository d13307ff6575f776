//! Fields of `stations`, `pumps` and force mains.

use super::{Field, FieldKind, fields, manhole};
use crate::units::Dimension;

fields! { ALL:
    PUMPS = Field::number("pumps", Dimension::Number, [1.0, 30.0], "how many pumps");
    PUMP_CAPACITY = Field::number("pump_capacity", Dimension::Flow, [1e-5, 100.0], "flow of each pump");
    MOTOR_POWER = Field::number("motor_power", Dimension::Power, [100.0, 1e7], "power of each motor");
    WET_WELL_DIAMETER = Field::number("wet_well_diameter", Dimension::Length, [0.3, 50.0], "inside diameter");
    WET_WELL_AREA = Field::number("wet_well_area", Dimension::SmallArea, [0.05, 2000.0], "plan area, where the well is not round");
    PUMP_ON_LEVEL = Field::level("pump_on_level", "level at which the lead pump starts");
    PUMP_OFF_LEVEL = Field::level("pump_off_level", "level at which the lead pump stops");
    ALARM_LEVEL = Field::level("alarm_level", "level of the high-water alarm");
    FLOOR_LEVEL = Field::level("floor_level", "level of the station's ground floor or top slab");
    STANDBY_POWER = Field::new("standby_power", FieldKind::Flag, "has a generator or a second feed");
    + manhole::RIM
}

fields! { ON_PUMPS:
    STATION = Field::new("station", FieldKind::Id, "id of the station");
    PUMP = Field::new("pump", FieldKind::Id, "name of the pump; rows that share it are points of one curve");
    FLOW = Field::flow("flow", "flow at a point of the curve");
    HEAD = Field::number("head", Dimension::Length, [0.0, 1000.0], "head at that flow");
    + PUMP_CAPACITY, MOTOR_POWER
}

fields! { ON_FORCE_MAINS:
    WALL_THICKNESS = Field::number("wall_thickness", Dimension::Size, [0.001, 0.5], "for the speed of a surge wave");
}
