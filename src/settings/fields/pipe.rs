//! Fields of `pipes`, `force_mains` and `laterals`.

use super::{Field, FieldKind, Vocabulary, fields};
use crate::model::units::Dimension;

fields! { ALL:
    FROM = Field::new("from", FieldKind::Id, "id of the upstream manhole");
    TO = Field::new("to", FieldKind::Id, "id of the downstream manhole");
    KIND = Field::term("kind", Vocabulary::PipeKind, "gravity, force, siphon or lateral");
    DIAMETER = Field::size("diameter", "nominal or inside diameter");
    SECOND_DIAMETER = Field::size("second_diameter", "another record of the diameter; a size that only one of the two finds fault with is a note");
    OUTSIDE_DIAMETER = Field::size("outside_diameter", "used for clearances; else the diameter");
    SHAPE = Field::term("shape", Vocabulary::SectionShape, "circular, egg, box or ellipse");
    WIDTH = Field::size("width", "inside width of a section that is not round");
    HEIGHT = Field::size("height", "inside height of a section that is not round");
    MATERIAL = Field::term("material", Vocabulary::Material, "what the pipe is made of");
    UPSTREAM_INVERT = Field::level("upstream_invert", "invert level at the upstream end");
    DOWNSTREAM_INVERT = Field::level("downstream_invert", "invert level at the downstream end");
    UPSTREAM_RIM = Field::level("upstream_rim", "ground level at the upstream end");
    DOWNSTREAM_RIM = Field::level("downstream_rim", "ground level at the downstream end");
    UPSTREAM_DEPTH = Field::depth("upstream_depth", "ground to invert at the upstream end");
    DOWNSTREAM_DEPTH = Field::depth("downstream_depth", "ground to invert at the downstream end");
    UPSTREAM_OFFSET = Field::number("upstream_offset", Dimension::Length, [-5.0, 60.0], "height of the upstream invert above its manhole's floor");
    DOWNSTREAM_OFFSET = Field::number("downstream_offset", Dimension::Length, [-5.0, 60.0], "height of the downstream invert above its manhole's floor");
    REVERSED_LINE = Field::new("reversed_line", FieldKind::Flag, "the line is drawn against the flow");
    REVERSED_IDS = Field::new("reversed_ids", FieldKind::Flag, "`from` and `to` are recorded against the flow");
    REVERSED_LEVELS = Field::new("reversed_levels", FieldKind::Flag, "the `upstream_*` and `downstream_*` values are recorded against the flow");
    SLOPE = Field::number("slope", Dimension::Slope, [-1.0, 2.0], "recorded slope, positive downhill");
    LENGTH = Field::number("length", Dimension::Length, [0.001, 1e5], "recorded length, compared with the drawn one");
    ROUGHNESS = Field::number("roughness", Dimension::Number, [0.007, 0.05], "Manning's n; else the standard's");
    PAVED = Field::new("paved", FieldKind::Flag, "lies under a street or other traffic");
    ENCASED = Field::new("encased", FieldKind::Flag, "lies in a casing or in concrete");
    PRESSURE_RATING = Field::number("pressure_rating", Dimension::Pressure, [0.0, 1e7], "pressure class");
    DROP_CONNECTION = Field::new("drop_connection", FieldKind::Flag, "enters its downstream manhole by a drop pipe");
    CLASS = Field::term("class", Vocabulary::PipeClass, "lateral, main or trunk; else judged by size");
    BASIN = Field::new("basin", FieldKind::Id, "sewer basin; else from the `basins` layer");
    BARRELS = Field::number("barrels", Dimension::Number, [1.0, 12.0], "barrels of a siphon or a gravity sewer drawn as one line");
    STRENGTH = Field::number("strength", Dimension::LineLoad, [1.0, 2e6], "three-edge bearing strength");
    BEDDING_FACTOR = Field::number("bedding_factor", Dimension::Number, [1.0, 5.0], "load factor of the bedding class");
    TRENCH_WIDTH = Field::number("trench_width", Dimension::Length, [0.1, 20.0], "trench width at the top of the pipe");
    SURFACE_LOAD = Field::number("surface_load", Dimension::Pressure, [0.0, 1e7], "load spread on the ground above");
    DIMENSION_RATIO = Field::new("dimension_ratio", FieldKind::Text, "outside diameter over wall thickness, such as 26 or SDR 35");
    CLEANOUT = Field::new("cleanout", FieldKind::Flag, "a lateral has a cleanout; else from the cleanouts in `manholes`");
    LINED = Field::new("lined", FieldKind::Flag, "has a liner or a coating that resists corrosion");
    LINED_DATE = Field::new("lined_date", FieldKind::Date, "when it was lined; its age counts from then");
    LINER = Field::new("liner", FieldKind::Text, "the kind of liner, such as CIPP");
    STREET = Field::new("street", FieldKind::Text, "the street that it lies in; else from the `streets` layer");
    TRUE_LENGTH = Field::number("true_length", Dimension::Length, [0.001, 1e5], "a model's length, where the drawing is not to scale; with it, no record is contested");
    MINOR_LOSS = Field::number("minor_loss", Dimension::Number, [0.0, 1000.0], "velocity heads lost at its entry, its exit and its bends");
    FLAP_GATE = Field::new("flap_gate", FieldKind::Flag, "has a gate that stops flow from running back");
    STANDS_FOR = Field::new("stands_for", FieldKind::Text, "the weir, orifice, outlet, pump or dummy link of a model that it stands for");
}

// The fields that a pipe has at each end, upstream first.
pub static INVERTS: [Field; 2] = [UPSTREAM_INVERT, DOWNSTREAM_INVERT];
pub static DEPTHS: [Field; 2] = [UPSTREAM_DEPTH, DOWNSTREAM_DEPTH];
pub static RIMS: [Field; 2] = [UPSTREAM_RIM, DOWNSTREAM_RIM];
