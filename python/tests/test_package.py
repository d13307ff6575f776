"""The installed wheel, on a sewer small enough to work by hand."""

import csv
import gc
import json
import logging
import pickle
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import sewer_audit

ROOT = Path(__file__).parents[2]
# Ids that a spreadsheet or a guess at types would spoil.
IDS = ["007", "=1+1", "-5", "'=A1", "'quoted", "'-5", '-é, "x"']


@pytest.fixture
def data(tmp_path):
    """Seven pipes of 300 ft in a row, each falling 3 ft. The first is of 6 in, the rest of 8."""
    folder = tmp_path / "-Données du réseau"
    folder.mkdir()
    features = [
        {
            "type": "Feature",
            "properties": {
                "id": name,
                "from": f"M{at}",
                "to": f"M{at + 1}",
                "diameter": 8 if at else 6,
                "relined": 10,
                "upstream_invert": 500.5 - 3 * at,
                "downstream_invert": 497.5 - 3 * at,
            },
            "geometry": {
                "type": "LineString",
                "coordinates": [[3110000 + 300 * end, 10070000] for end in (at, at + 1)],
            },
        }
        for at, name in enumerate(IDS)
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:2277"}}
    layer = {"type": "FeatureCollection", "crs": crs, "features": features}
    (folder / "pipes.geojson").write_text(json.dumps(layer))
    (folder / "loads.csv").write_text("node,dwellings\nM0,5\n")
    return folder


def test_findings_are_typed_rows(data, tmp_path):
    report = sewer_audit.run(data, standards=["austin"], out=tmp_path / "out")
    [small] = [it for it in report.findings if it.rule == "min-diameter"]
    assert (small.asset_id, small.measured, small["limit"], small.cause) == ("007", 6.0, 8.0, None)
    [coverage] = [it for it in report.coverage if it.rule == "min-diameter"]
    assert (coverage.passed, coverage.failed) == (6, 1)
    assert type(coverage.passed) is int
    assert "min-diameter" in report.text
    assert pickle.loads(pickle.dumps(small)) == small
    for row, table in [(small, "findings"), (coverage, "coverage")]:
        with (report.folder / f"{table}.csv").open() as file:
            assert list(row) == list(type(row).__annotations__) == next(csv.reader(file))


def test_text_stays_as_the_source_had_it(data):
    pipes = sewer_audit.run(data, "austin").table("pipes")
    assert sorted(pipe.id for pipe in pipes) == sorted(IDS)
    assert {pipe.slope_pct for pipe in pipes} == {1.0}


def test_every_table_of_the_town_is_read():
    report = sewer_audit.run(ROOT / "data-samples/town/audit.toml", formats=[])
    assert sorted(report.tables) == sorted(path.stem for path in report.folder.glob("*.csv"))
    assert all(report.table(name) for name in report.tables)
    assert {type(it.predates_standard) for it in report.findings} == {bool, type(None)}
    with pytest.raises(sewer_audit.AuditError, match="gpkg"):
        report.geodataframe("pipes")


def test_a_layer_is_a_geodataframe(data):
    report = sewer_audit.run(data, "austin")
    pipes = report.geodataframe("pipes")
    assert (pipes.crs.to_epsg(), set(pipes.length), set(pipes["id"])) == (2277, {300}, set(IDS))
    with pytest.raises(sewer_audit.AuditError, match="table"):
        report.geodataframe("coverage")


def test_options_reach_the_program(data, monkeypatch):
    monkeypatch.chdir(data.parent)
    fields = {"pipes.diameter": "relined"}
    report = sewer_audit.run(data.name, "austin", units="si", fields=fields, only=["structure"])
    assert {pipe.diameter_mm for pipe in report.table("pipes")} == {254}
    assert {it.category for it in report.findings} <= {"structure"}
    with pytest.raises(TypeError, match="standard"):
        sewer_audit.run(data, standard="austin")


def test_errors_carry_their_cure(data):
    with pytest.raises(sewer_audit.AuditError) as caught:
        sewer_audit.run(data, ["roundrock"])
    assert "roundrock" in caught.value.cause
    assert "round-rock" in caught.value.cure
    assert caught.value.cure in str(caught.value)
    with pytest.raises(sewer_audit.AuditError, match="pdf"):
        sewer_audit.run(data, "austin", formats=["pdf"])
    with pytest.raises(sewer_audit.ProgramNotFound):
        sewer_audit.run(data, "austin", program=data / "nothing")
    with pytest.raises(sewer_audit.ProgramNotFound, match="cannot be started"):
        sewer_audit.run(data, "austin", program=data / "pipes.geojson")


def test_doubts_are_kept_and_shown(data, caplog):
    with caplog.at_level(logging.WARNING):
        report = sewer_audit.run(data, "austin", fields={"pipes.length": "relined"})
    [doubt] = [it for it in report.doubts if "relined" in it]
    assert doubt in caplog.text


def test_screening_answers_either_way(data, tmp_path):
    # Full, 8 in at 1 % carries 542 gpm. Austin allows 65 % of that at the dry peak: 352 gpm.
    fits = sewer_audit.screen(data, "austin", at="M1", dwellings=10, out=tmp_path / "memo")
    assert (fits.verdict, fits.path[0].allowed_dry) == ("ok", pytest.approx(352, abs=1))
    assert (tmp_path / "memo/memo.docx").is_file()
    assert sewer_audit.screen(data, "austin", at="M1", flow="400 gpm").verdict == "exceeds"


def test_a_long_section_is_written(data, tmp_path):
    files = [tmp_path / "section.svg", tmp_path / "section.csv"]
    sewer_audit.profile(data, "austin", start_at="M0", end_at="M2", out=files)
    assert "494.5" in files[1].read_text()
    assert "<svg" in files[0].read_text()


def test_a_later_run_never_passes_for_an_earlier_one(data, tmp_path):
    first = sewer_audit.run(data, "austin", tmp_path / "out")
    sewer_audit.run(data, "ufc", tmp_path / "out")
    with pytest.raises(sewer_audit.AuditError, match="has changed"):
        first.table("findings")


def test_results_with_no_folder_go_with_the_report(data):
    report = sewer_audit.run(data, "austin")
    folder = report.folder
    assert folder.is_dir()
    del report
    gc.collect()
    assert not folder.exists()


def test_a_cancelled_run_writes_nothing(tmp_path):
    lines = []
    with pytest.raises(sewer_audit.Cancelled):
        sewer_audit.run(
            ROOT / "data-samples/town/audit.toml",
            out=tmp_path,
            on_line=lines.append,
            is_cancelled=lambda: bool(lines),
        )
    assert lines == ["phase: read"]
    assert not (tmp_path / "summary.json").exists()


def test_the_command_is_installed(data, tmp_path):
    command = Path(sys.executable).with_name("sewer-audit")
    printed = subprocess.check_output([command, "--version"], text=True)
    assert printed.split() == ["sewer-audit", version("sewer-audit")]
    flags = ["--standard=austin", f"--out={tmp_path}/out", "--fail-on=violation"]
    assert subprocess.run([command, "run", data, *flags], check=False).returncode == 1
    assert ROOT not in Path(sewer_audit.__file__).parents


def test_the_guide_runs(tmp_path, monkeypatch, capsys):
    (tmp_path / "data-samples").symlink_to(ROOT / "data-samples")
    monkeypatch.chdir(tmp_path)
    guide = (ROOT / "docs/guide/python.md").read_text()
    exec("".join(re.findall(r"```python\n(.*?)```", guide, re.DOTALL)), {})  # noqa: S102
    assert capsys.readouterr().out.endswith("did you mean `round-rock`?\n")
