"""Writes a network of an awkward shape: `awkward.py SHAPE SIZE OUT`."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from checks import Floats, Indices, Shapes
from layers import ORIGIN, Layers, layer, write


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
    """One line, which winds to and fro to stay within its map projection.

    Its whole load is the same at any length, so that the same share of it is overloaded.
    """
    node = np.arange(pipes + 1)
    row, step = np.divmod(node, 1000)
    places = 20.0 * np.stack([np.where(row % 2, 999 - step, step), 5 * row], axis=1)
    layers = sewers(places, 500 + 0.03 * (pipes - node), node[:-1], node[1:], 24)
    layers["loads"]["population"] = 50_000 / pipes
    return layers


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


def stations(count: int) -> Layers:
    """Stations that all pump into one main, which grows to carry them at about 3 ft/s."""
    step = np.arange(count)
    # Each station has a sewer of its own, and the main ends in a last one.
    x = 200.0 * np.arange(count + 1)
    joints, wells = (np.stack([x, np.full(x.size, y)], axis=1) for y in (0, 100))
    heads = np.concatenate([wells[:-1] + np.array([0, 200]), joints[-1:]])
    floors = np.append(500.0 + step % 7, 520)
    up = np.arange(count + 1)
    layers = sewers(
        np.concatenate([heads, wells]), np.concatenate([floors + 2, floors]), up, up + up.size, 8
    )
    sizes = np.maximum(2 * np.ceil(np.sqrt(130 * (step + 1) / 7.3) / 2), 4)
    layers["pipes"].loc[count, "diameter"] = int(2 * sizes[-1])
    starts, ends = (
        np.concatenate([wells[:-1], joints[:-1]]),
        np.concatenate([joints[:-1], joints[1:]]),
    )
    layers["force_mains"] = layer(
        "FM",
        shapely.linestrings(ORIGIN + np.stack([starts, ends], axis=1)),
        diameter=np.concatenate([np.full(count, 4), sizes]),
        material="HDPE",
        upstream_invert=np.concatenate([floors[:-1] + 3, np.full(count, 512)]),
        downstream_invert=np.append(np.full(2 * count - 1, 512), 523),
    )
    layers["stations"] = layer(
        "LS",
        shapely.points(ORIGIN + wells[:-1]),
        pumps=2,
        motor_power=10,
        wet_well_diameter=8,
        pump_on_level=floors[:-1] - 2,
        pump_off_level=floors[:-1] - 5,
    )
    flows, lifts = [0, 60, 100, 140, 180], [200, 180, 140, 80, 5]
    layers["pumps"] = pd.DataFrame(
        {
            "station": np.repeat(layers["stations"]["id"].to_numpy(), len(flows)),
            "pump": "duty",
            "flow": np.tile(flows, count),
            "head": np.tile(lifts, count),
        }
    )
    return layers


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


SHAPES = {shape.__name__: shape for shape in (chain, mesh, stations, outline, pile)}


if __name__ == "__main__":
    layers = SHAPES[sys.argv[1]](int(sys.argv[2]))
    write(layers, Path(sys.argv[3]), ["austin", "round-rock"], "gpkg")
