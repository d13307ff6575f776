"""Writes a network of an awkward shape: `awkward.py SHAPE SIZE OUT`."""

import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pyogrio
import shapely

from checks import Floats, Indices, Shapes

ORIGIN = np.array([2_800_000.0, 10_030_000.0])
Layers = dict[str, gpd.GeoDataFrame]


def layer(series: str, geometry: object, **columns: object) -> gpd.GeoDataFrame:
    shapes = np.atleast_1d(np.asarray(geometry, dtype=object))
    ids = np.char.add(series, np.arange(shapes.size).astype(str))
    return gpd.GeoDataFrame(
        {"id": ids, **columns}, geometry=gpd.array.from_shapely(shapes), crs=2277
    )


def sewers(places: Floats, floors: Floats, up: Indices, down: Indices, size: int) -> Layers:
    """Pipes between the given manholes, with no ids to join them by, and a small load at each."""
    points = shapely.points(ORIGIN + places)
    lines = shapely.linestrings(ORIGIN + np.stack([places[up], places[down]], axis=1))
    return {
        "pipes": layer(
            "P",
            lines,
            diameter=size,
            material="PVC",
            upstream_invert=floors[up],
            downstream_invert=floors[down],
        ),
        "manholes": layer("MH", points, rim=floors + 8, invert=floors),
        "loads": layer("L", points, population=0.1),
    }


def chain(pipes: int) -> Layers:
    """One line, which winds to and fro to stay within its map projection."""
    node = np.arange(pipes + 1)
    row, step = np.divmod(node, 1000)
    places = 20.0 * np.stack([np.where(row % 2, 999 - step, step), 5 * row], axis=1)
    return sewers(places, 500 + 0.03 * (pipes - node), node[:-1], node[1:], 24)


def mesh(pipes: int) -> Layers:
    """A square grid on a slope, which splits and rejoins at every manhole."""
    side = int(np.sqrt(pipes / 2)) + 1
    node = np.arange(side * side)
    row, column = np.divmod(node, side)
    east, north = node[column < side - 1], node[row < side - 1]
    places, floors = 200.0 * np.stack([column, row], axis=1), 500 + 1.5 * (2 * side - row - column)
    return sewers(
        places, floors, np.concatenate([east, north]), np.concatenate([east + 1, north + side]), 12
    )


def outline(vertices: int) -> Layers:
    """Streets off one avenue, drawn as a single polygon with ragged edges, and a pipe for every ten vertices."""
    streets = int(np.sqrt(vertices / 10))
    length = 200.0 * streets
    x = np.linspace(0, length, vertices // (2 * streets))
    edge = 30 + 2 * np.sin(x)
    tooth = np.concatenate([np.stack([x, -edge], axis=1), np.stack([x, edge], axis=1)[::-1]])
    comb = [tooth + np.array([0, 300 * street]) for street in range(streets)]
    avenue = np.array([[-60, 300 * streets - 270], [-60, -30]])
    node = np.arange(streets * streets)
    street, step = np.divmod(node, streets)
    up = node[step > 0]
    layers = sewers(
        np.stack([200.0 * step, 300.0 * street], axis=1), 500 + 2.0 * step, up, up - 1, 8
    )
    return {
        **layers,
        "rights_of_way": layer("ROW", shapely.polygons(ORIGIN + np.concatenate([*comb, avenue]))),
        "easements": layer("E", shapely.box(*(ORIGIN - 500), *(ORIGIN - 480))),
    }


def pile(features: int) -> Layers:
    """Every layer pasted over itself again and again."""

    def copies(shape: shapely.Geometry) -> Shapes:
        return np.full(features, shapely.transform(shape, lambda points: points + ORIGIN))

    node = np.arange(features)
    places = np.concatenate([np.zeros((features, 2)), [[200.0, 0.0]]])
    floors = np.concatenate([np.full(features, 502.0), [500.0]])
    return {
        **sewers(places, floors, node, np.full(features, features), 8),
        "water_mains": layer("W", copies(shapely.LineString([(0, 6), (200, 6)])), diameter=8),
        "buildings": layer("B", copies(shapely.box(80, -40, 120, -10))),
        "easements": layer("E", copies(shapely.box(-10, -7, 210, 7))),
        "parcels": layer("LOT", copies(shapely.box(-50, -50, 250, 50))),
    }


def main(shape: str, size: int, out: Path) -> None:
    layers = {"chain": chain, "mesh": mesh, "outline": outline, "pile": pile}[shape](size)
    out.mkdir(parents=True, exist_ok=True)
    settings = 'version = 1\nstandards = ["austin", "round-rock"]\ndata_units = "us"\n'
    for name, features in layers.items():
        pyogrio.write_dataframe(
            features,
            out / f"{name}.gpkg",
            use_arrow=True,
            layer_options={"SPATIAL_INDEX": "NO"},
            dataset_options={"VERSION": "1.2"},
        )
        settings += f'\n[layers.{name}]\npath = "{name}.gpkg"\n'
    (out / "audit.toml").write_text(settings)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
