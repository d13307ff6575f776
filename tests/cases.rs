//! The scenes with known answers in `../shared/cases`.

mod support;

use support::{Run, assert_near, read_csv, shared};

const STANDARDS: [&str; 4] = ["austin", "round-rock", "brookings", "ufc"];

fn run(command: &str, more: &[&str]) -> Run {
    Run::new(&[&[command, shared("cases/audit.toml").to_str().unwrap()], more].concat())
}

fn audit(standard: &str) -> Run {
    run("run", &["--standard", standard, "--out", "out"]).succeeded()
}

#[test]
#[ignore = "needs ../shared"]
fn every_expected_finding_holds() {
    let (expected, mut judged) = (read_csv(&shared("cases/expected-findings.csv")), 0);
    for standard in STANDARDS {
        let findings = audit(standard).table("findings");
        for row in expected.iter().filter(|row| row["standard"] == standard) {
            judged += 1;
            let found = findings
                .iter()
                .find(|found| ["rule", "asset_id"].iter().all(|key| found[*key] == row[*key]));
            let severity = found.map_or("none", |found| &found["severity"]);
            assert!(
                severity == row["severity"] || (row["severity"] == "any" && found.is_some()),
                "{row:?}: {found:?}"
            );
            for column in
                ["measured", "limit"].into_iter().filter(|column| !row[*column].is_empty())
            {
                assert_near(
                    found.unwrap()[column].parse().unwrap(),
                    row[column].parse().unwrap(),
                    0.002,
                );
            }
        }
    }
    assert_eq!(judged, expected.len());
}

#[test]
#[ignore = "needs ../shared"]
fn every_expected_value_holds() {
    for row in read_csv(&shared("cases/expected-values.csv")) {
        let found = audit(&row["standard"]).number(&row["table"], &row["id"], &row["column"]);
        assert_near(found, row["value"].parse().unwrap(), 0.005);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_screening_answer_holds() {
    let answer =
        run("screen", &["--at", "d-top", "--dwellings", "195", "--json"]).succeeded().json();
    assert_eq!(
        (&answer["headroom_dwellings"], &answer["limiting_asset"]),
        (&195.into(), &"d-5".into())
    );
    assert_eq!(audit("austin").row("manholes", "d-top")["headroom_dwellings"], "195");
}
