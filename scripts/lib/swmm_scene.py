"""A small network with heads that can be checked by hand, and one of everything awkward."""

import json
import math
from pathlib import Path

Spot = tuple[float, float]
Fields = dict[str, object]

# Feet, in Texas Central State Plane.
ORIGIN = (3_110_000, 10_070_000)
GPM_PER_CFS = 448.831

# The surcharged line: three 8 in pipes of 300 ft at 0.5 %, which carry 383.5 gpm when full,
# take twice that into a wet well whose water is 2 ft over their outlet.
DROWNED_GPM = 767.0
WELL_LEVEL = 97.5


def heads_by_hand() -> dict[str, float]:
    """Manning's formula for the full pipe: 2 % of friction slope, or 6 ft in each."""
    diameter = 8 / 12
    conveyance = 1.486 / 0.013 * (math.pi * diameter**2 / 4) * (diameter / 4) ** (2 / 3)
    loss = 300 * (DROWNED_GPM / GPM_PER_CFS / conveyance) ** 2
    return {f"drowned-{place}": WELL_LEVEL + (3 - place) * loss for place in range(3)}


class Scene:
    def __init__(self) -> None:
        self.layers: dict[str, list[Fields]] = {}
        self.spots: dict[str, Spot] = {}
        self.inverts: dict[str, float] = {}

    def add(self, layer: str, fields: Fields, *spots: Spot) -> None:
        points = [[ORIGIN[0] + x, ORIGIN[1] + y] for x, y in spots]
        geometry: Fields = {"type": "LineString", "coordinates": points}
        if len(points) == 1:
            geometry = {"type": "Point", "coordinates": points[0]}
        feature: Fields = {"type": "Feature", "properties": fields, "geometry": geometry}
        self.layers.setdefault(layer, []).append(feature)

    def manhole(self, name: str, at: Spot, invert: float) -> None:
        self.spots[name], self.inverts[name] = at, invert
        self.add("manholes", {"id": name, "rim": invert + 12}, at)

    def pipe(self, name: str, top: str, foot: str, changes: Fields) -> None:
        inverts = {"upstream_invert": self.inverts[top], "downstream_invert": self.inverts[foot]}
        fields = {"id": name, "diameter": 8, **inverts, **changes}
        self.add("pipes", fields, self.spots[top], self.spots[foot])

    def street(self, name: str, y: float, pipes: list[Fields], load: Fields) -> None:
        """Pipes of 300 ft at 0.5 %, from manhole `name-0`, where the load enters."""
        for place in range(len(pipes) + 1):
            self.manhole(f"{name}-{place}", (300 * place, y), 100 - 1.5 * place)
        for place, changes in enumerate(pipes):
            self.pipe(f"{name}-p{place}", f"{name}-{place}", f"{name}-{place + 1}", changes)
        self.add("loads", {"node": f"{name}-0", **load}, (0, y))

    def write(self, folder: Path) -> Path:
        settings = 'version = 1\nstandards = ["ten-states"]\ndata_units = "us"\n'
        crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2277"}}
        for layer, features in self.layers.items():
            collection = {"type": "FeatureCollection", "crs": crs, "features": features}
            (folder / f"{layer}.geojson").write_text(json.dumps(collection))
            settings += f'[layers.{layer}]\npath = "{layer}.geojson"\n'
        (folder / "audit.toml").write_text(settings)
        return folder / "audit.toml"


def write_scene(folder: Path) -> Path:
    scene = Scene()
    some: Fields = {"average_flow": 30}
    no_inverts: Fields = {"upstream_invert": None, "downstream_invert": None}

    scene.street("drowned", 0, [{}] * 3, {"peak_flow": DROWNED_GPM})
    scene.add("stations", {"id": "well", "pump_on_level": WELL_LEVEL}, (900, 0))

    shapes = [("egg", 24, 36), ("egg", 20, 36), ("box", 36, 24), ("ellipse", 38, 24)]
    for row, (shape, width, height) in enumerate(shapes):
        section: Fields = {"shape": shape, "width": width, "height": height, "diameter": None}
        scene.street(f"{shape}{width}", 500 * (row + 1), [section] * 2, {"peak_flow": 4000})

    ids = ["a b", "a;b", "a_b", 'say "x"', "P1", "p1", "[x]", "rué", "long" * 24]
    scene.street("odd; name", 2500, [{"id": name} for name in ids], some)
    scene.street("siphon", 3000, [{}, {"kind": "siphon", "barrels": 2}, {}], some)
    scene.street("gap", 3500, [{}, no_inverts, {"diameter": None}, {}], some)
    sag: list[Fields] = [{"downstream_invert": 98.0}, {"upstream_invert": 98.0}, {}]
    scene.street("sag", 4000, sag, some)

    scene.street("pumped", 4500, [{}, {"kind": "force", "diameter": 4, **no_inverts}, {}], some)
    pumps: Fields = {"id": "lift", "pumps": 2, "pump_capacity": 200, "pump_on_level": 96}
    scene.add("stations", pumps, (300, 4500))

    scene.street("split", 5000, [{}] * 4, some)
    scene.manhole("bypass", (450, 5100), 97.75)
    scene.pipe("bypass-in", "split-1", "bypass", {})
    scene.pipe("bypass-out", "bypass", "split-2", {})

    scene.street("loop", 5500, [{}] * 4, some)
    scene.manhole("return", (450, 5600), 97.75)
    scene.pipe("return-in", "loop-2", "return", {})
    scene.pipe("return-out", "return", "loop-1", {})

    scene.street("shared", 6000, [{}], some)
    scene.manhole("side", (300, 6200), 100)
    scene.pipe("side", "side", "shared-1", {})
    return scene.write(folder)
