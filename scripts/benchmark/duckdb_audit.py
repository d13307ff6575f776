"""Audits a generated city in DuckDB: `duckdb_audit.py district|connected FOLDER OUT`.

The SQL in sql/ makes the checks of the GeoPandas script, and this writes the same tables.
DuckDB cannot add a layer to a GeoPackage, so each has a file of its own.
"""

import json
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from importlib.resources import files
from os import cpu_count
from pathlib import Path
from string import Template

import duckdb
import pyogrio

import limits
from yardstick import COLUMNS, phase

TABLES = ["pipes", "findings", "manholes"]
MAPS = [*TABLES, "flagged_pipes", "crossings"]


def script(name: str, city: limits.Limits) -> str:
    constants = {key.lower(): value for key, value in vars(limits).items() if key.isupper()}
    text = (Path(__file__).parent / "sql" / f"{name}.sql").read_text()
    return Template(text).substitute(constants | asdict(city), least_slopes=city.least_slopes)


def together(work: Callable[[str], object], items: Iterable[str]) -> None:
    """GDAL reads or writes a file on one thread, so several files go at once."""
    with ThreadPoolExecutor(cpu_count()) as pool:
        list(pool.map(work, items))


def read(cursor: duckdb.DuckDBPyConnection, folder: Path, name: str) -> None:
    """Streams a layer in through pyogrio, which takes about half the time of ST_Read."""
    path = folder / f"{name}.shp"
    with pyogrio.open_arrow(path, columns=COLUMNS[name], use_pyarrow=True) as (_, stream):
        cursor.register("stream", stream)
        cursor.execute(
            f"CREATE TABLE {name} AS "
            "SELECT * EXCLUDE (wkb_geometry), wkb_geometry::GEOMETRY AS geom FROM stream"
        )


def count(database: duckdb.DuckDBPyConnection, table: str) -> int:
    return int(database.sql(f"SELECT count(*) FROM {table}").fetchall()[0][0])


def quoted(path: Path) -> str:
    return "'" + str(path).replace("'", "''") + "'"


def main(city: limits.Limits, folder: Path, out: Path) -> None:
    database = duckdb.connect(config={"autoinstall_known_extensions": False})
    extensions = files("duckdb_extension_spatial") / "extensions" / f"v{duckdb.__version__}"
    database.load_extension(str(extensions / "spatial.duckdb_extension"))
    database.execute("SET preserve_insertion_order = false")
    with phase("read"):
        together(lambda name: read(database.cursor(), folder, name), COLUMNS)
    counts = {name: {"read": count(database, name)} for name in COLUMNS}
    with phase("check"):
        database.execute(script("network", city))
        # The bound stops a loop of pipes from going round for ever.
        for _ in range(counts["pipes"]["read"].bit_length()):
            if count(database, "strides"):
                database.execute(script("stride", city))
        database.execute(script("checks", city))
    with phase("write"):
        database.execute(script("tables", city))
        out.mkdir(parents=True, exist_ok=True)
        maps = [
            f"COPY out_{name} TO {quoted(out / f'{name}.gpkg')} "
            "(FORMAT gdal, DRIVER 'GPKG', SRS 'EPSG:2277')"
            for name in MAPS
        ]
        tables = [
            f"COPY (SELECT * EXCLUDE (geom) FROM out_{name}) TO {quoted(out / f'{name}.csv')}"
            for name in TABLES
        ]
        tables.append(f"COPY coverage TO {quoted(out / 'coverage.csv')}")
        together(lambda copy: database.cursor().execute(copy), maps + tables)
        failed = dict(database.sql("SELECT rule, failed FROM coverage").fetchall())
        summary = {"layers": counts, "findings": failed}
        (out / "summary.json").write_text(json.dumps(summary, indent=2))


if __name__ == "__main__":
    main(limits.CITIES[sys.argv[1]], Path(sys.argv[2]), Path(sys.argv[3]))
