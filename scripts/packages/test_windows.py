"""The Windows program under Wine. scripts/check-windows sets this up."""

import csv
import json
import os
import pty
import re
import select
import shutil
import socket
import subprocess
import tempfile
import tty
import zipfile
from pathlib import Path

import pytest

SHARED = Path(__file__).parents[3] / "shared"
PREFIX = Path(os.environ["WINEPREFIX"])
FORMATS = "--format=csv,gpkg,html,docx,xlsx,shp,geojson,fgb,gdb"


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zip") / "Téléchargements"
    zipfile.ZipFile(os.environ["WINDOWS_ZIP"]).extractall(folder)
    return next(folder.iterdir())


@pytest.fixture(scope="session")
def windows(unpacked):
    def start(*arguments, status=0, **how):
        command = ["wine", unpacked / "sewer-audit.exe", *arguments]
        how |= {"capture_output": True, "encoding": "utf-8", "input": ""}
        ended = subprocess.run(command, check=False, **how)
        assert ended.returncode == status, ended.stderr
        return ended

    return start


def linux(*arguments, **how):
    subprocess.run(
        [os.environ["LINUX_PROGRAM"], *arguments], check=True, capture_output=True, **how
    )


def drive(path):
    """Wine's drive Z is the root of this machine."""
    return "Z:" + str(path).replace("/", "\\")


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def tables(folder):
    found = {path.name: path.read_bytes() for path in folder.glob("*.csv")}
    assert "findings.csv" in found
    return found


def test_the_cases_pass(windows, tmp_path):
    settings = drive(SHARED / "cases/audit.toml")
    expected = rows(SHARED / "cases/expected-findings.csv")
    for standard in {row["standard"] for row in expected}:
        windows("run", settings, f"--standard={standard}", f"--out={standard}", cwd=tmp_path)
    for row in expected:
        findings = rows(tmp_path / row["standard"] / "findings.csv")
        key = row["rule"], row["asset_id"]
        found = next((it for it in findings if (it["rule"], it["asset_id"]) == key), None)
        assert row["severity"] in ([found["severity"], "any"] if found else ["none"]), row
        for column in ("measured", "limit"):
            if row[column]:
                assert float(found[column]) == pytest.approx(float(row[column]), rel=0.002), row
    for row in rows(SHARED / "cases/expected-values.csv"):
        table = rows(tmp_path / row["standard"] / f"{row['table']}.csv")
        [found] = [it[row["column"]] for it in table if it["id"] == row["id"]]
        assert float(found) == pytest.approx(float(row["value"]), rel=0.005), row
    answer = json.loads(windows("screen", settings, "--at=d-top", "--json").stdout)
    assert (answer["headroom_dwellings"], answer["limiting_asset"]) == (195, "d-5")


def test_every_format_is_as_on_linux(windows, unpacked, tmp_path):
    settings = unpacked / "data-samples/town/audit.toml"
    ours, theirs = tmp_path / "résultats 水", tmp_path / "linux"
    windows("run", drive(settings), FORMATS, f"--out={drive(ours)}")
    linux("run", settings, FORMATS, f"--out={theirs}")
    assert tables(ours) == tables(theirs)
    names = [
        sorted(it.relative_to(folder) for it in folder.rglob("*")) for folder in (ours, theirs)
    ]
    assert names[0] == names[1]
    for layer in ["audit.gpkg", "audit.gdb", "shp", "geojson/pipes.geojson", "fgb/pipes.fgb"]:
        command = ["ogr2ogr", "-f", "CSV", "/vsistdout/", "-lco", "GEOMETRY=AS_WKT"]
        read = [subprocess.check_output([*command, it / layer, "pipes"]) for it in (ours, theirs)]
        assert read[0] == read[1], layer
    for package in ["audit.xlsx", "report.docx", "audit.qgz"]:
        assert zipfile.ZipFile(ours / package).testzip() is None


@pytest.mark.parametrize("town", sorted(it.name for it in SHARED.glob("real/*/")))
def test_a_real_set_is_as_on_linux(windows, town, tmp_path):
    flags = ["--standard=austin", "--standard=brookings", "--format=csv"]
    windows("run", town, *flags, f"--out={drive(tmp_path / 'windows')}", cwd=SHARED / "real")
    linux("run", town, *flags, f"--out={tmp_path / 'linux'}", cwd=SHARED / "real")
    ours, theirs = tables(tmp_path / "windows"), tables(tmp_path / "linux")
    assert ours.keys() == theirs.keys()
    for name in (name for name in ours if ours[name] != theirs[name]):
        pairs = zip(*(rows(tmp_path / side / name) for side in ("windows", "linux")), strict=True)
        for row, twin in pairs:
            # A spot midway between two vertices can round either way, by 1 cm.
            for key in {"longitude", "latitude"} & {key for key in row if row[key] != twin[key]}:
                assert float(row.pop(key)) == pytest.approx(float(twin.pop(key)), abs=1.1e-7)
            assert row == twin


@pytest.fixture
def data(unpacked, tmp_path):
    """The town's pipes as a geodatabase, and its manholes as a shapefile."""
    folder, town = tmp_path / "Égouts 水", unpacked / "data-samples/town"
    folder.mkdir()
    subprocess.check_call(["ogr2ogr", "-f", "OpenFileGDB", folder / "city.gdb", town / "pipes.shp"])
    for part in town.glob("manholes.*"):
        shutil.copy(part, folder)
    linux("run", folder, "--standard=ufc", f"--out={tmp_path / 'linux'}")
    return folder


@pytest.mark.parametrize("place", ["share", "long", "long share", "long form", "drive's root"])
def test_paths_of_every_kind(windows, data, tmp_path, place):
    inner = Path(*["a folder with quite a long name, as consultants have"] * 6 * ("long" in place))
    root = tmp_path / "root"
    shutil.copytree(data, root / inner / data.name)
    link = PREFIX / "dosdevices" / ("unc/gis01/sewer" if "share" in place else "s:")
    link.parent.mkdir(parents=True, exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(root)
    start = r"\\gis01\sewer" if "share" in place else r"\\?\S:" if "form" in place else "S:"
    folder = "\\".join([start, *inner.parts])
    windows("init", f"{folder}\\{data.name}", "--standard=ufc", f"--out={folder}\\audit.toml")
    assert f'{data.name}/city.gdb"' in (root / inner / "audit.toml").read_text()
    for source in [["audit.toml"], [data.name, "--standard=ufc"]]:
        windows("run", f"{folder}\\{source[0]}", *source[1:], FORMATS, f"--out={folder}\\out")
        assert tables(root / inner / "out") == tables(tmp_path / "linux")


def lengths(folder):
    return sorted(round(float(it["length_ft"] or 0)) for it in rows(folder / "pipes.csv"))


@pytest.mark.parametrize("name", ["pipes.tab", "pipes.mif", "pipes.dxf", "pipes.dgn"])
def test_mapinfo_and_drawings_are_read(windows, tmp_path, name):
    (tmp_path / "line.csv").write_text('id,WKT\n1,"LINESTRING(3110000 10070000,3110300 10070000)"')
    fine = ["-dsco", "UOR_PER_SUB_UNIT=1", "-dsco", "SUB_UNITS_PER_MASTER_UNIT=100"]
    convert = ["ogr2ogr", name, "line.csv", "-a_srs", "EPSG:2277", *fine * name.endswith("dgn")]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "a.toml").write_text(f'[layers.pipes]\npath = "{name}"\ncrs = "EPSG:2277"')
    windows("run", "a.toml", "--standard=ufc", "--out=out", "--format=csv", cwd=tmp_path)
    assert lengths(tmp_path / "out") == [300]


def test_a_format_that_it_lacks_has_its_cure(windows, data):
    subprocess.run(["ogr2ogr", "copy.kml", "manholes.shp"], cwd=data, check=True)
    flags = ["--standard=ufc", "--format=csv", "--out=../out"]
    assert "GeoPackage" in windows("run", "copy.kml", *flags, cwd=data, status=2).stderr
    assert "check: copy.kml: is KML" in windows("run", ".", *flags, cwd=data).stderr


@pytest.fixture
def database():
    """A PostGIS server of its own, which asks for a password. It refuses to run as root."""
    folder = Path(tempfile.mkdtemp())
    (folder / "password").write_text("hidden-word")
    programs, as_owner = max(Path("/usr/lib/postgresql").iterdir()) / "bin", []
    if os.geteuid() == 0:
        shutil.chown(folder, "postgres")
        as_owner = ["runuser", "-u", "postgres", "--"]
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]

    def server(program, *flags):
        command = [*as_owner, programs / program, "-D", "cluster", *flags]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    server("initdb", "--no-sync", "-U", "auditor", "-A", "scram-sha-256", "--pwfile=password")
    options = f"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''"
    server("pg_ctl", "start", "--wait", "-l", "log", "-o", options)
    yield f"PG:host=127.0.0.1 port={port} dbname=postgres user=auditor password=hidden-word"
    server("pg_ctl", "stop", "--mode=immediate")
    shutil.rmtree(folder)


def test_postgis_is_read(windows, data, database, tmp_path):
    subprocess.run(["ogrinfo", "-q", database, "-sql", "CREATE EXTENSION postgis"], check=True)
    subprocess.run(["ogr2ogr", database, data / "city.gdb"], check=True)
    flags = ["--standard=ufc", "--format=csv", "--out=out"]
    windows("run", database, *flags, cwd=tmp_path)
    assert lengths(tmp_path / "out") == lengths(tmp_path / "linux")
    ended = windows("run", f"{database} sslmode=require", *flags, cwd=tmp_path, status=2)
    assert "cannot encrypt" in ended.stderr
    assert "hidden-word" not in ended.stderr


def test_an_input_is_safe_under_another_letter_case(windows, data):
    before = (data / "manholes.dbf").read_bytes()
    ended = windows("export", ".", "--standard=ufc", "--swmm=MANHOLES.DBF", cwd=data, status=2)
    assert "is an input" in ended.stderr
    assert (data / "manholes.dbf").read_bytes() == before


def test_wildcards_are_expanded(windows, data, tmp_path):
    windows("run", "*.gdb", "*.shp", "--standard=ufc", r"--out=..\out", cwd=data)
    assert tables(tmp_path / "out") == tables(tmp_path / "linux")


@pytest.mark.parametrize("file", ["findings.csv", "audit.xlsx", "shp\\pipes.dbf"])
def test_a_result_that_is_open_stops_the_run_and_nothing_changes(windows, data, tmp_path, file):
    run = ["run", data.name, "--out=out", "--format=csv,xlsx,shp"]
    windows(*run, "--standard=ufc", cwd=tmp_path)
    hold = ["wine", PREFIX / "hold.exe", f"out\\{file}"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(hold, cwd=tmp_path, text=True, **pipes) as excel:
        assert excel.stdout.readline().strip() == "held"
        ended = windows(*run, "--standard=austin", cwd=tmp_path, status=2)
    assert f"{file}: is open in another program" in ended.stderr.replace("/", "\\")
    assert tables(tmp_path / "out") == tables(tmp_path / "linux")
    windows(*run, "--standard=austin", cwd=tmp_path)
    assert [it.name for it in (tmp_path / "out").glob(".*")] == [".sewer-audit.json"]


def test_a_dropped_folder_is_audited_and_the_window_waits(unpacked, data, tmp_path):
    keyboard, console = pty.openpty()
    tty.setraw(console)
    command = ["wine", unpacked / "sewer-audit.exe", drive(data)]
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], console)
    program = subprocess.Popen(command, cwd="/", start_new_session=True, **streams)

    def read_until(word):
        screen = b""
        while word.encode() not in screen:
            assert select.select([keyboard], [], [], 60)[0], screen
            # Wine's console moves the cursor between words.
            screen = re.sub(rb"\x1b\[[\d?;]*[a-zA-Z]|[\r\n]", b"", screen + os.read(keyboard, 4096))
        return screen.decode(errors="replace")

    try:
        assert "ten-states" in read_until("`common`")
        os.write(keyboard, b"4\r")
        assert "Égouts" in read_until("window.")
        assert program.poll() is None
        os.write(keyboard, b"\r")
        assert program.wait(30) == 0
    finally:
        program.kill()
    assert tables(tmp_path / "reports" / data.name) == tables(tmp_path / "linux")
