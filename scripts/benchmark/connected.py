"""Writes an old city that drains to one outfall: `connected.py PIPES OUT [shp|gpkg|gdb]`.

Its layers and columns are named as the district city's are. The same size gives the same city.
"""

import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from checks import Flags, Floats, Indices, Shapes
from drainage import STREET, Drainage
from layers import Layers, layer, write
from limits import CITIES

HALF_STREET = 30.0


def yes_no(flags: Flags) -> Shapes:
    return np.array(["no", "yes"], dtype=object)[flags.astype(np.intp)]


def frame(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Unit vectors along each line, and to its left."""
    along = (end - start) / np.linalg.norm(end - start, axis=1, keepdims=True)
    return along, along[:, ::-1] * [-1, 1]


def outlines(centre: Floats, along: Floats, left: Floats, corners: Floats) -> Shapes:
    """One figure at each centre, stretched by the two vectors."""
    rings = centre[:, None] + corners[:, :1] * along[:, None] + corners[:, 1:] * left[:, None]
    return np.asarray(shapely.polygons(rings.round(2)))


BOX = np.array([[-1.0, -1], [-1, 1], [1, 1], [1, -1]])
ELL = np.array([[-1.0, -1], [-1, 1], [0.2, 1], [0.2, 0.1], [1, 0.1], [1, -1]])


class City:
    def __init__(self, pipes: int) -> None:
        self.random = np.random.default_rng(1)
        self.net = net = Drainage(pipes, self.random)
        self.private = net.on_street & (net.by_street() < 0.12)
        self.year = (1925 + 95 * net.by_street()).astype(np.int32)
        self.drained = np.delete(net.grid.ravel(), net.outfall)

    def some(self, share: float, count: int) -> Flags:
        return self.random.random(count) < share

    def lines(self, start: Floats, end: Floats, bent: Flags, bow: Floats) -> Shapes:
        lines = np.asarray(shapely.linestrings(np.stack([start, end], axis=1).round(2)))
        start, end = start[bent], end[bent]
        share = np.linspace(0, 1, 6)[:, None]
        aside = (frame(start, end)[1] * bow[bent, None])[:, None] * np.sin(np.pi * share)
        points = start[:, None] + share * (end - start)[:, None] + aside
        lines[bent] = shapely.linestrings(points.round(2))
        return lines

    def miscopy(self, inverts: Floats, size: Floats) -> None:
        """Spoils the records of one pipe in 100, in six ways."""
        spoilt = self.random.permutation(size.size)[: size.size // 100]
        slipped, swapped, blank, blanks, zero, unsized = np.array_split(spoilt, 6)
        end = self.random.integers(0, 2, size.size)
        inverts[end[slipped], slipped] += self.random.choice([-100, -10, 10, 100], slipped.size)
        inverts[:, swapped] = inverts[::-1, swapped]
        inverts[end[blank], blank] = inverts[:, blanks] = np.nan
        inverts[end[zero], zero] = 0
        size[unsized] = self.random.choice([0, np.nan], unsized.size)

    def pipes(self) -> gpd.GeoDataFrame:
        net, tree = self.net, self.drained
        high, low = net.reliefs()
        up, down = np.concatenate([tree, high]), np.concatenate([net.below[tree], low])
        size = np.concatenate([net.size[tree], np.full(high.size, 8.0)])
        inverts = np.stack(
            [net.floor[up], np.concatenate([net.outlet[tree], net.floor[low] + 0.2])]
        )
        inverts[0, tree.size :] += self.random.choice([0, 0.3], high.size)
        force = np.isin(up, net.stations)
        size[force] = 2 * np.ceil(np.sqrt(net.peak[up[force]] / 10) / 2)
        bow = np.where(force, 24, self.random.uniform(-7, 7, up.size))
        lines = self.lines(net.places[up], net.places[down], force | self.some(0.06, up.size), bow)
        backwards = self.some(0.005, up.size)
        lines[backwards] = shapely.reverse(lines[backwards])
        length = shapely.length(lines)
        slope = 100 * (inverts[0] - inverts[1]) / length
        slope[force | self.some(0.3, up.size)] = np.nan
        drop = inverts[1] - net.floor[down] > 2
        self.miscopy(inverts, size)
        year = self.year[up]
        material = np.select(
            [force, size > 24, year < 1955, year < 1962],
            ["ductile iron", "reinforced concrete", "vitrified clay", "ductile iron"],
            "PVC",
        )
        return layer(
            "P-",
            lines,
            diameter=size,
            material=material,
            up_invert=inverts[0].round(2),
            dn_invert=inverts[1].round(2),
            installed=year,
            **{"from": np.char.add("MH-", up.astype(str))},
            to=np.char.add("MH-", down.astype(str)),
            kind=np.where(force, "force", "gravity"),
            status="active",
            slope=slope.round(2),
            length=length.round(1),
            paved=yes_no(~self.private[up]),
            encased="no",
            drop_conn=yes_no(drop & self.some(0.7, up.size)),
            rating_psi=np.where(force, 160, np.nan),
            barrels=np.nan,
        )

    def manholes(self) -> gpd.GeoDataFrame:
        net = self.net
        return layer(
            "MH-",
            shapely.points(net.places),
            kind=np.where(net.grid.ravel() == net.outfall, "outfall", "manhole"),
            rim=np.where(self.some(0.003, net.count), np.nan, net.rim),
            invert=np.where(self.some(0.2, net.count), np.nan, net.floor),
            diameter=np.maximum(48.0, 12 * np.ceil(net.size / 12) + 24),
            drop="no",
            watertight=yes_no(self.some(0.08, net.count)),
            lined=yes_no(self.year > 1945),
            paved=yes_no(~self.private),
            installed=self.year,
        )

    def stations(self) -> gpd.GeoDataFrame:
        net, node = self.net, self.net.stations
        floor = net.floor[node]
        return layer(
            "LS-",
            shapely.points(net.places[node]),
            pumps=np.int32(2),
            pump_gpm=(net.peak[node] * self.random.uniform(0.85, 1.4, node.size)).round(),
            motor_hp=20.0,
            well_diam=10.0,
            on_level=floor - 1.5,
            off_level=floor - 5.5,
            alarm=floor - 0.5,
            rim=net.rim[node],
        )

    def loads(self) -> gpd.GeoDataFrame:
        net = self.net
        # Beside a gravity pipe: none of the flow goes into a force main.
        node = np.setdiff1d(self.drained, net.stations)
        start, end = net.places[node], net.places[net.below[node]]
        share = self.random.uniform(0.35, 0.65, (node.size, 1))
        spot = start + share * (end - start) + 9 * frame(start, end)[1]
        return layer(
            "L-",
            shapely.points(spot.round(2)),
            dwellings=net.dwellings[node].astype(np.int32),
            flats=np.where(self.some(0.02, node.size), 12, np.nan),
            avg_gpm=np.where(self.some(0.01, node.size), 2.5, np.nan),
            area=net.acres[node],
        )

    def water_mains(self) -> gpd.GeoDataFrame:
        """A looped grid: along every street, and beside every collector."""
        net = self.net
        beside = 7 + 14 * np.sqrt(net.by_street())
        joints = net.places + beside[:, None] + self.random.normal(0, 1, (net.count, 2))
        feeders = net.grid[:, STREET :: 2 * STREET]
        start = np.concatenate([net.grid[:, :-1].ravel(), feeders[:-1].ravel()])
        end = np.concatenate([net.grid[:, 1:].ravel(), feeders[1:].ravel()])
        count = start.size
        bow = self.random.uniform(-4, 4, count)
        cover = self.random.normal(4.2, 0.5, count).round(2)
        return layer(
            "W-",
            self.lines(joints[start], joints[end], self.some(0.06, count), bow),
            diameter=np.where(end - start > 1, 12, np.where(self.year[start] < 1935, 6, 8)).astype(
                np.int32
            ),
            material=np.where(self.year[start] < 1940, "cast iron", "PVC"),
            cover=np.where(self.some(0.02, count), np.nan, cover),
            encased="no",
            resident="yes",
            installed=self.year[start],
        )

    def buildings(self) -> gpd.GeoDataFrame:
        """Two on each side of the street, east of every manhole."""
        net, random = self.net, self.random
        count = 4 * net.count
        west = net.places.reshape(*net.grid.shape, 2)
        east = np.concatenate([west[:, 1:], west[:, -1:] + [250, 0]], axis=1)
        start, end = np.repeat(net.places, 4, axis=0), np.repeat(east.reshape(-1, 2), 4, axis=0)
        along, left = frame(start, end)
        share = np.resize([0.3, 0.3, 0.7, 0.7], count) + random.normal(0, 0.02, count)
        wide, deep = random.uniform(17, 28, (count, 1)), random.uniform(14, 22, (count, 1))
        setback = np.where(
            self.some(0.03, count), random.uniform(-2, 22, count), random.uniform(24, 55, count)
        )
        aside = np.resize([1, -1], (count, 1)) * (setback[:, None] + deep)
        centre = start + share[:, None] * (end - start) + aside * left
        footprints, winged = np.empty(count, dtype=object), self.some(0.3, count)
        for kind, corners in ((winged, ELL), (~winged, BOX)):
            footprints[kind] = outlines(
                centre[kind], (wide * along)[kind], (deep * left)[kind], corners
            )
        return layer("B-", footprints, land_use="single-family", dwellings=np.int32(1))

    def easements(self) -> gpd.GeoDataFrame:
        net = self.net
        node = np.flatnonzero(self.private & ~self.some(0.08, net.count))
        start, end = net.places[node], net.places[net.below[node]]
        left = frame(start, end)[1]
        width = self.random.choice([10.0, 15, 20, 25, 30], (node.size, 1))
        centre = (start + end) / 2 + left * self.random.normal(0, 1.2, (node.size, 1))
        return layer("E-", outlines(centre, 0.52 * (end - start), left * width / 2, BOX))

    def strips(self, runs: Indices) -> Shapes:
        """A right of way along each row of manholes in `runs`."""
        middle = self.net.places[runs]
        along, left = (HALF_STREET * unit for unit in frame(middle[:, 0], middle[:, -1]))
        middle[:, 0] -= along
        middle[:, -1] += along
        ring = np.concatenate([middle + left[:, None], (middle - left[:, None])[:, ::-1]], axis=1)
        return np.asarray(shapely.polygons(ring.round(2)))

    def rights_of_way(self) -> gpd.GeoDataFrame:
        def runs(grid: Indices) -> Indices:
            last = grid.shape[1] - 1
            steps = np.arange(0, last, STREET)[:, None] + np.arange(STREET + 1)
            return grid[:, np.minimum(steps, last)].reshape(-1, STREET + 1)

        streets, avenues = runs(self.net.grid), runs(self.net.grid.T[STREET :: 2 * STREET])
        streets = streets[~self.private[streets[:, 1]]]
        strips = self.strips(np.concatenate([streets, avenues]))
        return layer("ROW-", shapely.remove_repeated_points(strips))

    def layers(self) -> Layers:
        makers = (
            self.pipes,
            self.manholes,
            self.stations,
            self.water_mains,
            self.loads,
            self.buildings,
            self.easements,
            self.rights_of_way,
        )
        return {make.__name__: self.in_batches(make()) for make in makers}

    def in_batches(self, features: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        """Orders the rows as a GIS grows: a few neighbours at a time, and anywhere in the city."""
        batch = np.arange(len(features)) // 12
        order = np.argsort(self.random.random(batch[-1] + 1)[batch], kind="stable")
        return features.iloc[order].reset_index(drop=True)


def main(pipes: int, out: Path, kind: str = "shp") -> None:
    city = City(pipes)
    out.mkdir(parents=True, exist_ok=True)
    (out / "farthest-manhole.txt").write_text(f"MH-{city.net.ranks[-1][0]}\n")
    write(city.layers(), out, CITIES["connected"].standards, kind)


if __name__ == "__main__":
    main(int(sys.argv[1]), Path(sys.argv[2]), *sys.argv[3:4])
