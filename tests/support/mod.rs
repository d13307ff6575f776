//! Builds small scenes on disk, runs the real program on them, and reads what it wrote.

// Each test binary uses its own part of this.
#![allow(dead_code)]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

pub type Row = BTreeMap<String, String>;

/// Scenes are drawn in feet from this spot in Texas Central State Plane.
pub const ORIGIN: (f64, f64) = (3_110_000.0, 10_070_000.0);

pub fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path)
}

pub fn town(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("data-samples/town").join(file)
}

#[derive(Clone, Default)]
pub struct Scene {
    /// GeoJSON features by role.
    pub layers: BTreeMap<String, Vec<Value>>,
    files: BTreeMap<String, String>,
    settings: String,
}

fn position(&(x, y): &(f64, f64)) -> Value {
    json!([ORIGIN.0 + x, ORIGIN.1 + y])
}

impl Scene {
    pub fn feature(mut self, role: &str, properties: Value, geometry: Value) -> Self {
        let feature = json!({ "type": "Feature", "properties": properties, "geometry": geometry });
        self.layers.entry(role.to_owned()).or_default().push(feature);
        self
    }

    pub fn point(self, role: &str, properties: Value, at: (f64, f64)) -> Self {
        self.feature(role, properties, json!({ "type": "Point", "coordinates": position(&at) }))
    }

    pub fn line(self, role: &str, properties: Value, points: &[(f64, f64)]) -> Self {
        let coordinates: Vec<Value> = points.iter().map(position).collect();
        self.feature(role, properties, json!({ "type": "LineString", "coordinates": coordinates }))
    }

    pub fn polygon(self, role: &str, properties: Value, corners: &[(f64, f64)]) -> Self {
        let ring: Vec<Value> = corners.iter().chain(&corners[..1]).map(position).collect();
        self.feature(role, properties, json!({ "type": "Polygon", "coordinates": [ring] }))
    }

    pub fn rectangle(
        self,
        role: &str,
        properties: Value,
        (x0, y0): (f64, f64),
        (x1, y1): (f64, f64),
    ) -> Self {
        self.polygon(role, properties, &[(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
    }

    /// A file beside the layers.
    pub fn file(mut self, name: &str, text: &str) -> Self {
        self.files.insert(name.to_owned(), text.to_owned());
        self
    }

    /// A layer that is a CSV table.
    pub fn table(self, role: &str, text: &str) -> Self {
        self.file(&format!("{role}.csv"), text)
            .settings(&format!("[layers.{role}]\npath = \"{role}.csv\""))
    }

    /// More tables for the end of `audit.toml`.
    pub fn settings(mut self, text: &str) -> Self {
        self.settings += &format!("\n{text}\n");
        self
    }

    /// Writes the layers and `audit.toml` into a new folder.
    pub fn write(&self) -> TempDir {
        let folder = TempDir::new().unwrap();
        let mut settings = String::from("version = 1\ndata_units = \"us\"\n");
        for (role, features) in &self.layers {
            let crs =
                json!({ "type": "name", "properties": { "name": "urn:ogc:def:crs:EPSG::2277" } });
            let layer = json!({ "type": "FeatureCollection", "crs": crs, "features": features });
            std::fs::write(folder.path().join(format!("{role}.geojson")), layer.to_string())
                .unwrap();
            settings += &format!("[layers.{role}]\npath = \"{role}.geojson\"\n");
        }
        std::fs::write(folder.path().join("audit.toml"), settings + &self.settings).unwrap();
        self.files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        folder
    }

    /// Runs a command on the scene, from its folder: `["screen", "--at", "a"]`.
    pub fn command(&self, args: &[&str]) -> Run {
        Run::inside(self.write(), &[&args[..1], &["audit.toml"], &args[1..]].concat())
    }

    /// Audits it under a comma list of standards, which must succeed.
    pub fn audit(&self, standards: &str) -> Run {
        let mut args = vec!["run", "--out", "out", "--format", "csv"];
        args.extend(standards.split(',').flat_map(|standard| ["--standard", standard]));
        self.command(&args).succeeded()
    }
}

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
    /// The working folder. Tables are read from `out` within it.
    pub folder: TempDir,
}

impl Run {
    /// Runs the program in a new, empty folder.
    pub fn new(args: &[&str]) -> Self {
        Self::inside(TempDir::new().unwrap(), args)
    }

    pub fn inside(folder: TempDir, args: &[&str]) -> Self {
        let output = Command::new(env!("CARGO_BIN_EXE_sewer-audit"))
            .args(args)
            .current_dir(&folder)
            .output()
            .unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().expect("killed by a signal"), stdout, stderr, folder }
    }

    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self
    }

    /// Asserts that it could not run, and said each of these things.
    #[track_caller]
    pub fn refused(&self, phrases: &[&str]) {
        assert_eq!(self.status, 2, "{}", self.stdout);
        phrases.iter().for_each(|phrase| {
            assert!(self.stderr.contains(phrase), "no `{phrase}` in: {}", self.stderr)
        });
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("not JSON: {}{}", self.stdout, self.stderr))
    }

    pub fn text(&self, file: &str) -> String {
        std::fs::read_to_string(self.folder.path().join("out").join(file)).unwrap()
    }

    pub fn summary(&self) -> Value {
        serde_json::from_str(&self.text("summary.json")).unwrap()
    }

    pub fn table(&self, name: &str) -> Vec<Row> {
        read_csv(&self.folder.path().join(format!("out/{name}.csv")))
    }

    #[track_caller]
    pub fn row(&self, table: &str, id: &str) -> Row {
        self.table(table)
            .into_iter()
            .find(|row| row["id"] == id)
            .unwrap_or_else(|| panic!("no {id} in {table}"))
    }

    #[track_caller]
    pub fn number(&self, table: &str, id: &str, column: &str) -> f64 {
        self.row(table, id)[column].parse().unwrap_or_else(|_| panic!("{id} has no {column}"))
    }

    pub fn findings(&self, rule: &str) -> Vec<Row> {
        self.table("findings").into_iter().filter(|row| row["rule"] == rule).collect()
    }

    pub fn finding(&self, rule: &str, asset: &str) -> Option<Row> {
        self.findings(rule).into_iter().find(|row| row["asset_id"] == asset)
    }
}

pub fn read_csv(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

/// Asserts that a value is within a part of what is expected.
#[track_caller]
pub fn assert_near(found: f64, expected: f64, part: f64) {
    assert!((found - expected).abs() <= expected.abs() * part, "{found} is not {expected}");
}
