"""The core checks of the benchmark's standards, vectorised with Shapely and NumPy.

This is the yardstick for speed, and a second opinion on the findings. It reads only the
generated cities, so it trusts their units, ids and columns. Lengths are in feet.
"""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from limits import GPM_PER_CFS, LONGEST_RUN, MOST_SLOPES, SIZES, SLACK, SURVEY_FOOT, WIDTHS, Limits

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Shapes = NDArray[np.object_]


@dataclass
class Check:
    """One rule's outcome. `pipe` indexes the failures, and the other arrays run beside it."""

    rule: str
    unit: str
    known: Flags
    applies: Flags
    pipe: Indices
    measured: Floats
    limit: Floats
    related: Shapes | None = None
    spot: Shapes | None = None


def shapes(layer: gpd.GeoDataFrame) -> Shapes:
    return np.asarray(layer.geometry.array)


def numbers(table: pd.DataFrame, column: str) -> Floats:
    return table[column].to_numpy(dtype=np.float64, na_value=np.nan)


class Network:
    def __init__(self, pipes: gpd.GeoDataFrame, manholes: gpd.GeoDataFrame) -> None:
        ids = pd.Index(manholes["id"])
        self.nodes = len(ids)
        self.up, self.down = (
            ids.get_indexer(pd.Index(pipes["from"])),
            ids.get_indexer(pd.Index(pipes["to"])),
        )
        lines = shapes(pipes).copy()
        tops = shapes(manholes)[self.up]
        backwards = shapely.distance(shapely.get_point(lines, 0), tops) > 1
        lines[backwards] = shapely.reverse(lines[backwards])
        self.lines = lines
        # No load drains to a force main.
        sewers = lines.copy()
        sewers[(pipes["kind"] == "force").to_numpy()] = None
        self.tree = shapely.STRtree(sewers)
        self.length = shapely.length(lines)
        self.diameter = numbers(pipes, "diameter").copy()
        self.diameter[self.diameter == 0] = np.nan
        self.radius = np.nan_to_num(self.diameter) / 24
        self.plastic = (pipes["material"] == "PVC").to_numpy()
        self.gravity = (pipes["kind"] == "gravity").to_numpy()
        self.every = np.ones(len(pipes), dtype=bool)

        inverts = np.stack([numbers(pipes, "up_invert"), numbers(pipes, "dn_invert")])
        inverts[(inverts == 0) | (inverts > 18_000)] = np.nan
        self.inverts = inverts
        self.rims = numbers(manholes, "rim")[np.stack([self.up, self.down])]
        slope = (inverts[0] - inverts[1]) / self.length
        self.slope = np.where(np.isnan(slope), numbers(pipes, "slope") / 100, slope)
        self.depth = np.max(self.rims - inverts, axis=0)
        self.cover = np.min(self.rims - inverts, axis=0) - self.diameter / 12
        bore = self.diameter / 12
        downhill = np.where(self.slope > 0, self.slope, np.nan)
        self.full_velocity = 1.486 / 0.013 * (bore / 4) ** (2 / 3) * np.sqrt(downhill)
        barrels = np.nan_to_num(numbers(pipes, "barrels"), nan=1.0)
        self.capacity = barrels * self.full_velocity * np.pi * bore**2 / 4 * GPM_PER_CFS

    def accumulate(self, own: Floats) -> Floats:
        """Sums each row of `own` downstream, a whole front of pipes at a time."""
        weight = np.nan_to_num(self.capacity, nan=1.0)
        share = weight / np.bincount(self.up, weight, self.nodes)[self.up]
        order = np.argsort(self.up, kind="stable")
        starts = np.searchsorted(self.up[order], np.arange(self.nodes + 1))
        waiting = np.bincount(self.down, minlength=self.nodes)
        arriving, carried = np.zeros((len(own), self.nodes)), own.copy()
        front = np.flatnonzero(waiting == 0)
        while front.size:
            counts = starts[front + 1] - starts[front]
            first = np.repeat(starts[front] - np.cumsum(counts) + counts, counts)
            pipes = order[first + np.arange(counts.sum())]
            carried[:, pipes] += arriving[:, self.up[pipes]] * share[pipes]
            below = self.down[pipes]
            np.add.at(arriving.T, below, carried[:, pipes].T)
            np.subtract.at(waiting, below, 1)
            front = np.unique(below[waiting[below] == 0])
        return carried


class Flows:
    def __init__(self, network: Network, loads: gpd.GeoDataFrame, limits: Limits) -> None:
        load, pipe = network.tree.query_nearest(shapes(loads), max_distance=300, all_matches=False)
        dwellings, flats, trade, acres = (
            np.nan_to_num(numbers(loads, column))[load]
            for column in ("dwellings", "flats", "avg_gpm", "area")
        )
        amounts = ((dwellings + flats) * limits.gpd_per_dwelling / 1440 + trade, acres * 750 / 1440)
        own = np.stack([np.bincount(pipe, amount, len(network.lines)) for amount in amounts])
        self.average, infiltration = network.accumulate(own.astype(np.float64))
        root = np.sqrt(limits.peaking * self.average)
        self.dry = self.average * (18 + root) / (4 + root)
        self.wet = self.dry + infiltration

        # Normal depth, from a table of the round section's hydraulic elements.
        angle = np.linspace(0.01, 5.27, 2000)
        area = (angle - np.sin(angle)) / (2 * np.pi)
        speed = (1 - np.sin(angle) / angle) ** (2 / 3)
        filled = self.wet / network.capacity
        self.depth_ratio = np.interp(filled, area * speed, (1 - np.cos(angle / 2)) / 2, right=1.0)
        part_full = np.interp(filled, area * speed, speed)
        self.velocity = network.full_velocity * np.where(filled > 1.07, filled, part_full)


def bound(
    rule: str, unit: str, measured: Floats, limit: Floats | float, fails: Flags, applies: Flags
) -> Check:
    pipe = np.flatnonzero(fails & applies)
    limits = np.broadcast_to(limit, measured.shape)
    return Check(rule, unit, ~np.isnan(measured), applies, pipe, measured[pipe], limits[pipe])


def slope_limits(network: Network, limits: Limits) -> tuple[Floats, Floats]:
    size = network.diameter
    # The slope at which it runs at 1 ft/s when full.
    unit = 100 * (0.013 / 1.486) ** 2 / (size / 48) ** (4 / 3)
    large = size > SIZES[-1]
    least = np.where(large, 4 * unit, np.interp(size, SIZES, limits.least_slopes))
    most = np.where(large, 100 * unit, np.interp(size, SIZES, MOST_SLOPES))
    least = np.where(size < SIZES[0], np.maximum(least, 4 * unit), least)
    if limits.brookings:
        least = np.maximum(least, 4 * unit * np.where(network.plastic, (11 / 13) ** 2, 1))
    return least, most


def attribute_checks(network: Network, flows: Flows, limits: Limits) -> list[Check]:
    size, length, gravity = network.diameter, network.length, network.gravity
    slope, slack = 100 * network.slope, 100 * SLACK / network.length
    least, most = slope_limits(network, limits)
    adverse = slope < -slack
    dry, wet = 100 * flows.dry / network.capacity, 100 * flows.wet / network.capacity
    wet_limit = np.where(size <= 15, 85.0, 80.0)
    return [
        bound("manhole-spacing", "ft", length, 400, length > LONGEST_RUN, gravity),
        bound("min-diameter", "in", size, 8, size < 8, gravity),
        bound("adverse-slope", "%", slope, 0, adverse, gravity),
        bound("min-slope", "%", slope, least, slope < least - slack, gravity & ~adverse),
        bound("max-slope", "%", slope, most, slope > most + slack, gravity),
        bound("max-depth", "ft", network.depth, 12, network.depth > 12 + SLACK, gravity),
        bound("capacity-dry", "%", dry, 65, dry > 65, gravity & (size <= 15)),
        bound("capacity-wet", "%", wet, wet_limit, wet > wet_limit, gravity),
        bound("max-velocity", "ft/s", flows.velocity, 10, flows.velocity > 10, gravity),
    ]


def nearest_per_pipe(pipe: Indices, gap: Floats) -> Indices:
    """The position of each pipe's smallest gap."""
    order = np.lexsort((gap, pipe))
    return order[np.unique(pipe[order], return_index=True)[1]]


def bearing_at(lines: Shapes, points: Shapes) -> Floats:
    along = shapely.line_locate_point(lines, points)
    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, np.maximum(along + step, 0)))
        for step in (-0.5, 0.5)
    )
    return np.asarray(np.arctan2(ahead[:, 1] - behind[:, 1], ahead[:, 0] - behind[:, 0]))


def water_checks(
    network: Network, water: gpd.GeoDataFrame, limits: Limits
) -> tuple[list[Check], gpd.GeoDataFrame]:
    """Separation and crossings, with the table of crossings."""
    mains, ids, size = shapes(water), water["id"].to_numpy(dtype=object), numbers(water, "diameter")
    reach = limits.water_gap + size.max() / 24 + network.radius
    pipe, main = shapely.STRtree(mains).query(network.lines, predicate="dwithin", distance=reach)
    links = shapely.shortest_line(network.lines[pipe], mains[main])
    spot, distance = shapely.get_point(links, 0), SURVEY_FOOT * shapely.length(links)

    gap = distance - size[main] / 24 - network.radius[pipe]
    near = np.flatnonzero(gap < limits.water_gap - SLACK)
    turn = bearing_at(network.lines[pipe[near]], spot[near]) - bearing_at(
        mains[main[near]], spot[near]
    )
    steep = near[np.abs(np.cos(turn)) < np.sqrt(0.5)]
    over = np.flatnonzero(distance == 0)
    crossed, crossing = pipe[over], main[over]
    share = shapely.line_locate_point(network.lines[crossed], spot[over], normalized=True)
    depths = (network.rims - network.inverts)[:, crossed]
    sewer_cover = depths[0] + share * (depths[1] - depths[0]) - network.diameter[crossed] / 12
    clearance = sewer_cover - numbers(water, "cover")[crossing] - size[crossing] / 12
    applies, known = ~network.every, network.every.copy()
    applies[crossed], known[crossed[np.isnan(clearance)]] = True, False
    tight = np.flatnonzero(clearance < 2 - SLACK)
    crossings = Check(
        "water-crossing",
        "ft",
        known,
        applies,
        crossed[tight],
        clearance[tight],
        np.full(tight.size, 2.0),
        ids[crossing[tight]],
        spot[over[tight]],
    )

    # A main on its way to cross this sewer, or the next one, does not run beside it.
    passing, ahead = shapely.STRtree(spot[over]).query(
        spot[steep], predicate="dwithin", distance=30
    )
    passing = steep[passing]
    pairs = pipe[passing] * mains.size + main[over[ahead]]
    near = np.setdiff1d(near, passing[np.isin(pairs, pipe[steep] * mains.size + main[steep])])
    near = near[nearest_per_pipe(pipe[near], gap[near])]
    alongside = Check(
        "water-separation",
        "ft",
        network.every,
        network.every,
        pipe[near],
        gap[near],
        np.full(near.size, float(limits.water_gap)),
        ids[main[near]],
        spot[near],
    )
    columns = {"pipe": crossed, "water_main": ids[crossing], "clearance_ft": clearance}
    return [alongside, crossings], gpd.GeoDataFrame(
        columns, geometry=list(spot[over]), crs=water.crs
    )


def building_checks(network: Network, buildings: gpd.GeoDataFrame) -> list[Check]:
    footprints, ids = shapes(buildings), buildings["id"].to_numpy(dtype=object)
    reach = 20 + network.radius
    pipe, building = shapely.STRtree(footprints).query(
        network.lines, predicate="dwithin", distance=reach
    )
    distance = SURVEY_FOOT * shapely.distance(network.lines[pipe], footprints[building])
    gap = distance - network.radius[pipe]
    nearest = nearest_per_pipe(pipe, gap)
    checks = []
    for rule, limit, fails in (
        ("under-building", 0.0, distance[nearest] == 0),
        ("building-clearance", 20.0, (distance[nearest] > 0) & (gap[nearest] < 20 - SLACK)),
    ):
        hit = nearest[fails]
        spot = shapely.get_point(
            shapely.shortest_line(network.lines[pipe[hit]], footprints[building[hit]]), 0
        )
        checks.append(
            Check(
                rule,
                "ft",
                network.every,
                network.every,
                pipe[hit],
                gap[hit],
                np.full(hit.size, limit),
                ids[building[hit]],
                spot,
            )
        )
    return checks


def easement_checks(
    network: Network, easements: gpd.GeoDataFrame, streets: gpd.GeoDataFrame, limits: Limits
) -> list[Check]:
    """Cuts five sections across each pipe that is not wholly in a street."""
    private = network.every.copy()
    private[network.tree.query(shapes(streets), predicate="contains")[1]] = False
    pipe = np.repeat(np.flatnonzero(private), 5)
    along = np.resize(np.array([0.2, 0.35, 0.5, 0.65, 0.8]), pipe.size) * network.length[pipe]
    stations = shapely.line_interpolate_point(network.lines[pipe], along)
    tree = shapely.STRtree(stations)
    is_public = np.zeros(pipe.size, dtype=bool)
    is_public[tree.query(shapes(streets), predicate="contains")[1]] = True
    strips = shapely.get_parts(shapely.disjoint_subset_union_all(shapes(easements)))
    strip, station = tree.query(strips, predicate="contains")
    is_bare = ~is_public
    is_bare[station] = False
    # A mapped boundary may be out by 2 ft.
    outside = np.flatnonzero(is_bare)
    beside = shapely.STRtree(strips).query(stations[outside], predicate="dwithin", distance=2)[0]
    is_bare[outside[beside]] = False
    strip, station = strip[~is_public[station]], station[~is_public[station]]

    centre = shapely.get_coordinates(stations[station])
    ahead = shapely.get_coordinates(
        shapely.line_interpolate_point(network.lines[pipe[station]], along[station] + 1)
    )
    across = (ahead - centre)[:, ::-1] * [-50, 50]
    sections = shapely.intersection(
        shapely.linestrings(np.stack([centre - across, centre + across], axis=1)), strips[strip]
    )
    width, offset, bare = (np.full(private.size, np.nan) for _ in range(3))
    np.fmin.at(width, pipe[station], shapely.length(sections))
    np.fmax.at(
        offset, pipe[station], shapely.distance(shapely.centroid(sections), stations[station])
    )
    bare[:] = np.bincount(pipe, is_bare, private.size) * network.length / 5
    depth = np.nan_to_num(network.depth)
    row = np.clip(np.ceil(depth - 10.001), 0, len(WIDTHS) - 1).astype(np.intp)
    needed = np.maximum(
        15 + 2 * np.maximum(depth - 8, 0), np.take(WIDTHS, row) if limits.brookings else 2 * depth
    )
    covered = ~np.isnan(width)
    checks = [
        bound("easement-width", "ft", width, needed, width < needed - SLACK, covered),
        bound("easement-missing", "ft", bare, 0, bare > 0, private),
    ]
    if not limits.brookings:
        checks.append(bound("easement-centering", "ft", offset, 2, offset > 2 + SLACK, covered))
    return checks
