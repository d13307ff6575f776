"""Audits a generated city with GeoPandas: `geopandas_audit.py district|connected FOLDER OUT`.

It writes the files that `sewer-audit run --format csv,gpkg` does, by the quickest ways that
these libraries offer, and prints its phases as `run --timings` does.
"""

import json
import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyogrio
import shapely

import checks
from checks import Check, Flows, Network
from limits import CITIES, WARNINGS, Limits
from yardstick import COLUMNS, phase


def finding_table(
    results: list[Check], network: Network, pipes: gpd.GeoDataFrame
) -> gpd.GeoDataFrame:
    tables = []
    for check in results:
        spot = check.spot
        if spot is None:
            spot = shapely.line_interpolate_point(network.lines[check.pipe], 0.5, normalized=True)
        columns = {
            "pipe": check.pipe,
            "rule": check.rule,
            "severity": "warning" if check.rule in WARNINGS else "violation",
            "asset_type": "pipe",
            "asset_id": pipes["id"].array[check.pipe],
            "related_id": "" if check.related is None else check.related,
            "measured": check.measured.round(3),
            "limit": check.limit.round(3),
            "unit": check.unit,
            "geometry": spot,
        }
        tables.append(pd.DataFrame(columns))
    table = gpd.GeoDataFrame(pd.concat(tables, ignore_index=True), crs=pipes.crs)
    table["related_id"] = table["related_id"].astype(str)
    table.insert(
        0, "finding_id", table["rule"] + ":" + table["asset_id"] + ":" + table["related_id"]
    )
    table["message"] = (
        "Measured "
        + table["measured"].astype(str)
        + " against a limit of "
        + table["limit"].astype(str)
    )
    degrees = table.geometry.to_crs(4326)
    table["longitude"], table["latitude"] = degrees.x.round(7), degrees.y.round(7)
    return table


def coverage_table(results: list[Check]) -> pd.DataFrame:
    rows = []
    for check in results:
        failed = np.zeros_like(check.applies)
        failed[check.pipe] = True
        others = check.applies & ~failed
        counts = (others & check.known, failed, others & ~check.known, ~check.applies)
        rows.append([check.rule, "pipe", *(int(flags.sum()) for flags in counts)])
    names = ["rule", "asset_type", "passed", "failed", "not_checked", "not_applicable"]
    return pd.DataFrame(rows, columns=names)


def pipe_table(
    pipes: gpd.GeoDataFrame, network: Network, flows: Flows, findings: pd.DataFrame
) -> gpd.GeoDataFrame:
    measures = {
        "length_ft": network.length,
        "diameter_in": network.diameter,
        "upstream_invert_ft": network.inverts[0],
        "downstream_invert_ft": network.inverts[1],
        "slope_pct": 100 * network.slope,
        "depth_ft": network.depth,
        "cover_ft": network.cover,
        "capacity_gpm": network.capacity,
        "average_flow_gpm": flows.average,
        "peak_dry_gpm": flows.dry,
        "peak_wet_gpm": flows.wet,
        "depth_ratio": flows.depth_ratio,
        "velocity_fps": flows.velocity,
    }
    table = gpd.GeoDataFrame(pipes[["id", "from", "to", "material", "geometry"]])
    for name, values in measures.items():
        table[name] = values.round(3)
    table["worst_severity"] = (
        findings.sort_values("severity").drop_duplicates("pipe").set_index("pipe")["severity"]
    )
    table["rules_failed"] = (findings["rule"] + " ").groupby(findings["pipe"]).sum().str.rstrip()
    return table


def write_csv(table: pd.DataFrame, path: Path) -> None:
    plain = pd.DataFrame(table.drop(columns="geometry", errors="ignore"))
    pyarrow.csv.write_csv(pa.Table.from_pandas(plain, preserve_index=False), path)


def main(limits: Limits, city: Path, out: Path) -> None:
    with phase("read"):
        layers: dict[str, gpd.GeoDataFrame] = {
            name: pyogrio.read_dataframe(city / f"{name}.shp", columns=columns, use_arrow=True)
            for name, columns in COLUMNS.items()
        }
    counts = {name: {"read": len(layer)} for name, layer in layers.items()}
    pipes, manholes = layers["pipes"], layers["manholes"]
    with phase("check"):
        network = Network(pipes, manholes)
        flows = Flows(network, layers.pop("loads"), limits)
        results = checks.building_checks(network, layers.pop("buildings"))
        water, crossings = checks.water_checks(network, layers.pop("water_mains"), limits)
        results += water + checks.attribute_checks(network, flows, limits)
        results += checks.easement_checks(
            network, layers["easements"], layers["rights_of_way"], limits
        )
    with phase("write"):
        findings = finding_table(results, network, pipes)
        flagged = np.unique(findings["pipe"])
        tables = {
            "pipes": pipe_table(pipes, network, flows, findings),
            "manholes": manholes[["id", "kind", "rim", "invert", "diameter", "geometry"]],
            "findings": findings.drop(columns="pipe"),
        }
        out.mkdir(parents=True, exist_ok=True)
        for name, table in {**tables, "coverage": coverage_table(results)}.items():
            write_csv(table, out / f"{name}.csv")
        (out / "audit.gpkg").unlink(missing_ok=True)
        maps = {**tables, "flagged_pipes": pipes.iloc[flagged], "crossings": crossings}
        for name, layer in maps.items():
            pyogrio.write_dataframe(layer, out / "audit.gpkg", layer=name, use_arrow=True)
        summary = {"layers": counts, "findings": {check.rule: check.pipe.size for check in results}}
        (out / "summary.json").write_text(json.dumps(summary, indent=2))


if __name__ == "__main__":
    main(CITIES[sys.argv[1]], Path(sys.argv[2]), Path(sys.argv[3]))
