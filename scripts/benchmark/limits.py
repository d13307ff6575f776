"""The standards that each city is held to, and their figures where the two sets differ."""

from dataclasses import dataclass
from pathlib import Path

GPM_PER_CFS = 448.831
# The maps' foot, in the standards' feet. In so large a city it decides a few close calls.
SURVEY_FOOT = 1.000002
# What the records can resolve: 0.01 ft on a level or a clearance, and 0.1 % on a run of 400 ft.
SLACK = 0.01005
LONGEST_RUN = 400.4 / SURVEY_FOOT
WARNINGS = ["max-depth", "building-clearance"]
# Round Rock's table of slopes, in percent. Larger pipes must run at 2 to 10 ft/s when full.
SIZES = [8, 10, 12, 15, 18, 21, 24, 27, 30, 33, 36, 39]
LEAST_SLOPES = [0.4, 0.3, 0.25, 0.2, 0.11, 0.09, 0.08, 0.06, 0.055, 0.05, 0.045, 0.04]
MOST_SLOPES = [8.4, 6.23, 4.88, 3.62, 2.83, 2.3, 1.93, 1.65, 1.43, 1.26, 1.12, 1.01]
# Brookings' widths of easement, for each foot of depth from 10 ft.
WIDTHS = [20, 22, 24, 28, 30, 34, 36, 40, 42, 46, 48, 52, 54, 58, 60, 64, 66, 70, 72, 76, 78]


@dataclass(frozen=True)
class Limits:
    standards: list[str]
    gpd_per_dwelling: float
    peaking: float
    least_slope_of_8_in: float
    water_gap: float
    # Brookings asks 2 ft/s of every size, and has a table of easements. Austin, in its place,
    # asks for an easement of twice the depth, centred on the pipe.
    brookings: bool

    @property
    def least_slopes(self) -> list[float]:
        return [self.least_slope_of_8_in, *LEAST_SLOPES[1:]]


CITIES = {
    "district": Limits(
        ["austin", "round-rock", str(Path(__file__).with_name("building-clearance.toml"))],
        gpd_per_dwelling=245,
        peaking=0.0206,
        least_slope_of_8_in=0.5,
        water_gap=9,
        brookings=False,
    ),
    "connected": Limits(
        ["round-rock", "brookings"],
        gpd_per_dwelling=280,
        peaking=0.018,
        least_slope_of_8_in=0.4,
        water_gap=10,
        brookings=True,
    ),
}
