//! How QGIS draws a layer. Each theme has colours of its own, so that one colour means one thing.

use crate::model::sheet::GeometryKind;

/// Red, green and blue.
type Colour = [u8; 3];

// Findings, in Okabe and Ito's colour-blind safe palette.
const VERMILION: Colour = [0xD5, 0x5E, 0x00];
const ORANGE: Colour = [0xE6, 0x9F, 0x00];
const BLUE: Colour = [0x00, 0x72, 0xB2];
const SKY: Colour = [0x56, 0xB4, 0xE9];
const PINK: Colour = [0xCC, 0x79, 0xA7];
const GREEN: Colour = [0x00, 0x9E, 0x73];
/// Nothing to show, in every theme.
const GREY: Colour = [0x9A, 0xA5, 0xAD];
// The other themes each run from dark, the most pressing, to light.
const TEALS: [Colour; 4] =
    [[0x00, 0x00, 0x00], [0x01, 0x66, 0x5E], [0x35, 0xB5, 0xA8], [0xB5, 0xE5, 0xDC]];
const PURPLES: [Colour; 3] = [[0x49, 0x00, 0x6A], [0xC5, 0x1B, 0x8A], [0xFB, 0xB4, 0xB9]];
const BROWNS: [Colour; 4] =
    [[0x3B, 0x1E, 0x04], [0x8C, 0x51, 0x0A], [0xB8, 0x96, 0x5A], [0xDF, 0xCB, 0x9B]];

/// Classes by the value of a column or an expression. They run from the most pressing, which is
/// drawn largest and on top. The empty value takes null and anything unlisted.
pub struct Style {
    by: String,
    classes: Vec<(&'static str, String, Colour)>,
    /// How many sizes larger than usual, for features that are few.
    emphasis: usize,
}

impl Style {
    fn new(by: &str, classes: &[(&'static str, &str, Colour)]) -> Self {
        let classes =
            classes.iter().map(|(value, label, colour)| (*value, (*label).to_owned(), *colour));
        Self { by: by.to_owned(), classes: classes.collect(), emphasis: 0 }
    }

    /// The first of the tests that holds gives the class, and `rest` names what meets none.
    fn by_tests(tests: &[(String, &str, Colour)], rest: &str) -> Self {
        const VALUES: [&str; 4] = ["1", "2", "3", "4"];
        let cases = each(tests, |at, (test, ..)| format!("WHEN {test} THEN '{}' ", VALUES[at]));
        let classes =
            tests.iter().zip(VALUES).map(|((_, label, colour), value)| (value, *label, *colour));
        Self::new(
            &format!("CASE {cases}ELSE '' END"),
            &classes.chain([("", rest, GREY)]).collect::<Vec<_>>(),
        )
    }

    pub fn plain(label: &str) -> Self {
        Self::new("''", &[("", label, GREY)])
    }

    pub fn severity(column: &str) -> Self {
        let (violation, warning) =
            (("violation", "Violation", VERMILION), ("warning", "Warning", ORANGE));
        Self::new(column, &[violation, warning, ("note", "Note", BLUE), ("", "No finding", GREY)])
    }

    pub fn crossings() -> Self {
        let (failed, unchecked) =
            (("failed", "Failed", VERMILION), ("not checked", "Not checked", PINK));
        Self::new(
            "result",
            &[failed, unchecked, ("passed", "Passed", GREEN), ("", "Not applicable", GREY)],
        )
    }

    /// The assets on a proposal's way down.
    pub fn screened() -> Self {
        let classes = [
            ("caused", "Goes over its limit", VERMILION),
            ("already-over", "Over its limit already", ORANGE),
            ("unknown", "Cannot be judged", PINK),
            ("ok", "Has room", GREEN),
            ("", "Pumped", GREY),
        ];
        Self { emphasis: 2, ..Self::new("status", &classes) }
    }

    pub fn fixes() -> Self {
        let tests = [
            ("suggested IS NULL".to_owned(), "To survey", PURPLES[0]),
            ("suggested IS NOT NULL".to_owned(), "A value is suggested", GREEN),
        ];
        let mut style = Self::by_tests(&tests, "");
        style.classes.pop();
        Self { emphasis: 4, ..style }
    }

    pub fn headroom() -> Self {
        let test = |test: &str| format!("headroom_dwellings {test}");
        let tests = [
            (test("< 1"), "No room", TEALS[0]),
            (test("< 50"), "Room for 1 to 49 dwellings", TEALS[1]),
            (test("< 500"), "Room for 50 to 499 dwellings", TEALS[2]),
            (test(">= 500"), "Room for 500 or more", TEALS[3]),
        ];
        Self::by_tests(&tests, "Unknown")
    }

    pub fn fullness() -> Self {
        let test = |test: &str| format!("depth_ratio {test}");
        let tests = [
            (test(">= 1"), "Full at the wet peak", TEALS[0]),
            (test(">= 0.75"), "Three quarters full", TEALS[1]),
            (test(">= 0.5"), "Half full", TEALS[2]),
            (test(">= 0"), "Under half full", TEALS[3]),
        ];
        Self::by_tests(&tests, "Unknown")
    }

    /// From the least risk that is called medium, and high.
    pub fn risk(medium: f64, high: f64) -> Self {
        let tests = [
            (format!("risk >= {high}"), "High risk", PURPLES[0]),
            (format!("risk >= {medium}"), "Medium risk", PURPLES[1]),
            ("risk >= 0".to_owned(), "Low risk", PURPLES[2]),
        ];
        Self::by_tests(&tests, "Unknown")
    }

    /// By year where there is a budget, and else by priority.
    pub fn projects(first_year: Option<i16>) -> Self {
        let Some(first) = first_year else {
            let (urgent, planned) =
                (("urgent", "Urgent", BROWNS[0]), ("planned", "Planned", BROWNS[1]));
            return Self::new("priority", &[urgent, planned, ("deferred", "Deferred", BROWNS[3])]);
        };
        let labels = [
            first.to_string(),
            (first + 1).to_string(),
            format!("{} to {}", first + 2, first + 4),
            format!("{} or later", first + 5),
        ];
        let lasts = [first, first + 1, first + 4, i16::MAX];
        let tests = [0, 1, 2, 3]
            .map(|at| (format!("year <= {}", lasts[at]), labels[at].as_str(), BROWNS[at]));
        let mut style = Self::by_tests(&tests, "Beyond the budget");
        style.classes[tests.len()].2 = SKY;
        Self { emphasis: 1, ..style }
    }

    pub fn renderer(&self, kind: GeometryKind) -> String {
        let categories = each(&self.classes, |at, (value, label, _)| {
            format!(r#"<category value="{value}" label="{label}" symbol="{at}" render="true"/>"#)
        });
        let symbols = each(&self.classes, |at, (.., colour)| {
            symbol(at, self.classes.len() - 1 - at + self.emphasis, *colour, kind)
        });
        let by = html_escape::encode_double_quoted_attribute(&self.by);
        format!(
            r#"<renderer-v2 type="categorizedSymbol" attr="{by}" symbollevels="1">
<categories>{categories}</categories><symbols>{symbols}</symbols></renderer-v2>"#
        )
    }
}

fn symbol(name: usize, rank: usize, [red, green, blue]: Colour, kind: GeometryKind) -> String {
    let colour = format!("{red},{green},{blue},255");
    let millimetres = |least: f64, step: f64| format!("{:.2}", least + step * rank as f64);
    let (symbol, layer, options) = match kind {
        GeometryKind::Point => {
            let outline = ("outline_color", "255,255,255,255".to_owned());
            let options = vec![("color", colour), ("size", millimetres(1.6, 0.4)), outline];
            ("marker", "SimpleMarker", options)
        }
        GeometryKind::Line => {
            let options = vec![("line_color", colour), ("line_width", millimetres(0.4, 0.2))];
            ("line", "SimpleLine", options)
        }
    };
    let options = each(&options, |_, (name, value)| {
        format!(r#"<Option type="QString" name="{name}" value="{value}"/>"#)
    });
    format!(
        r#"<symbol type="{symbol}" name="{name}" alpha="1">
<layer class="{layer}" pass="{rank}" enabled="1"><Option type="Map">{options}</Option></layer>
</symbol>"#
    )
}

pub(super) fn each<T>(items: &[T], element: impl Fn(usize, &T) -> String) -> String {
    items.iter().enumerate().map(|(at, item)| element(at, item)).collect()
}
