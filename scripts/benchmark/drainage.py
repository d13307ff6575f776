"""The true sewers of the connected city: a tree over a warped grid of manholes, in feet.

Streets run east or west to collectors, collectors north or south to trunks, and trunks to one
interceptor, which runs south to the outfall. Each array has a value for every manhole, and what
it says of a pipe is of the one that leaves that manhole.
"""

import numpy as np

from checks import Floats, Indices
from layers import ORIGIN
from limits import GPM_PER_CFS

# Pipes from the head of a street to its collector, and from the head of that to its trunk.
STREET, COLLECTOR = 10, 30
SIZES = np.array([8, 10, 12, 15, *range(18, 42, 3), *range(42, 120, 6), *range(120, 472, 12)])
# How many manholes a force main passes, and how far down the land behind its station lies.
FORCE_MAIN, HOLLOW = 4, 30.0


class Drainage:
    def __init__(self, pipes: int, random: np.random.Generator) -> None:
        self.random = random
        columns = 2 * STREET * max(round(np.sqrt(pipes) / (2 * STREET)), 1)
        rows = max(round(pipes / columns), 2)
        self.grid = np.arange(rows * columns).reshape(rows, columns)
        self.count = self.grid.size
        self.row, self.column = np.divmod(self.grid.ravel(), columns)
        self.places = self.survey()
        self.route()
        self.length = np.linalg.norm(self.places - self.places[self.below], axis=1)
        self.dwellings = random.integers(2, 7, self.count)
        self.acres = random.uniform(0.8, 1.8, self.count).round(2)
        self.design()

    def survey(self) -> Floats:
        rows, columns = self.grid.shape
        x = np.cumsum(self.random.uniform(190, 390, columns))[self.column]
        y = np.cumsum(self.random.uniform(240, 330, rows))[self.row]
        warp = 350 * np.stack([np.sin(y / 2300 + x / 9000), np.sin(x / 2900 - y / 7000)], axis=1)
        jitter = self.random.normal(0, [14, 5], (self.count, 2))
        return np.asarray(ORIGIN + np.stack([x, y], axis=1) + warp + jitter).round(2)

    def route(self) -> None:
        rows, columns = self.grid.shape
        row, column, node = self.row, self.column, self.grid.ravel()
        collector = column // (2 * STREET) * 2 * STREET + STREET
        trunk = np.minimum(row // (2 * COLLECTOR) * 2 * COLLECTOR + COLLECTOR, rows - 1)
        middle = collector[columns // 2]
        self.outfall = int(middle)
        self.on_street = (column != collector) & (row != trunk)
        self.southward = np.sign(trunk - row) * columns
        step = np.select(
            [column == middle, row == trunk, column == collector],
            [-columns, np.sign(middle - column), self.southward],
            np.sign(collector - column),
        )
        step[self.outfall] = 0
        self.below: Indices = node + step
        self.eastward = np.abs(step) == 1

        sites = (column == collector) & (column != middle) & (np.abs(trunk - row) == COLLECTOR // 2)
        self.stations = self.random.permutation(node[sites])[: max(sites.sum() // 8, 1)]
        self.below[self.stations] += (FORCE_MAIN - 1) * step[self.stations]

        # Counts each manhole's pipes to the outfall, doubling the stride each time.
        hops, ahead = (node != self.outfall).astype(np.intp), self.below
        while (ahead != self.outfall).any():
            hops, ahead = hops + hops[ahead], ahead[ahead]
        self.ranks = np.split(np.argsort(hops, kind="stable"), np.cumsum(np.bincount(hops))[:-1])[
            1:
        ]

    def from_above(self, own: Floats) -> Floats:
        total = own.copy()
        for rank in reversed(self.ranks):
            np.add.at(total, self.below[rank], total[rank])
        return total

    def from_below(self, own: Floats) -> Floats:
        total = own.copy()
        for rank in self.ranks:
            total[rank] += total[self.below[rank]]
        return total

    def by_street(self) -> Floats:
        """A number from 0 to 1 that the pipes of one street share, as if laid in one job."""
        rows, columns = self.grid.shape
        streets = self.random.random((rows, columns // STREET))
        return np.asarray(streets[self.row, self.column // STREET])

    def design(self) -> None:
        """Sizes each pipe for its wet peak, with a margin that growth has used up in places."""
        random, count = self.random, self.count
        average = self.from_above(self.dwellings * 280 / 1440)
        root = np.sqrt(0.018 * average)
        self.peak = average * (18 + root) / (4 + root) + self.from_above(self.acres * 750 / 1440)
        grade = np.clip(0.035 * self.peak**-0.35, 0.0006, 0.011)
        filled = 0.62 + 0.22 * np.sin(self.row / 17) * np.sin(self.column / 23)
        bore = (self.peak / filled / GPM_PER_CFS * 0.013 / 0.4632 / np.sqrt(grade)) ** (3 / 8)
        self.size = SIZES[np.minimum(np.searchsorted(SIZES, 12 * bore), SIZES.size - 1)]
        self.size[self.on_street & (self.by_street() < 0.08)] = 6
        slope = grade * random.lognormal(0, np.where(self.on_street, 0.55, 0.3))
        slope[self.on_street & (random.random(count) < 0.002)] *= -0.3

        # Crowns match where the size changes, give or take the fall across the manhole.
        across = random.choice([0, 0.1, 0.2, 0.3, 2.6], count, p=[0.1, 0.3, 0.4, 0.18, 0.02])
        across[self.size > 15] = 0.1
        step = np.maximum(self.size[self.below] - self.size, 0) / 12 + across
        fall = slope * self.length
        step[self.stations], fall[self.stations] = 1.0, -HOLLOW
        self.floor = (420 + self.from_below(step + fall)).round(2)
        self.outlet = (self.floor[self.below] + step).round(2)
        cover = 5 + 6 * self.by_street() ** 1.5 + random.normal(0, 0.7, count) + self.size / 24
        self.rim = (self.floor + self.size / 12 + cover).round(2)

    def reliefs(self) -> tuple[Indices, Indices]:
        """Links from one street to the next one down, whose flows meet again in the collector."""
        up = np.flatnonzero(self.on_street & (self.random.random(self.count) < 0.004))
        down = up + self.southward[up]
        falls = self.on_street[down] & (self.floor[up] - self.floor[down] > 1)
        falls &= self.floor[up] - self.floor[down] < 10
        return up[falls], down[falls]
