"""Compares the audit's flows and levels with those that EPA SWMM finds in the exported model."""

import csv
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from swmm_engine import Model, Outcome, simulate
from swmm_scene import heads_by_hand, write_scene

ROOT = Path(__file__).resolve().parents[2]

FLOW_TOLERANCE = 0.01
# Below this, the tolerance is that of this flow: still water in a dead end ripples in the engine.
SMALL_FLOW_GPM = 5.0
# For 95 % of manholes, and for all.
USUAL_LEVEL_FT, WORST_LEVEL_FT = 0.1, 0.5
BY_HAND_FT = 0.05
CONTINUITY_PCT = 1.0

# Each system's column suffixes, with the gpm and the feet in its units.
UNITS = {"GPM": ("gpm", 1.0, "ft", 1.0), "LPS": ("lps", 15.850323, "m", 1 / 0.3048)}
COLUMNS = {"average": "average_flow", "peak-dry": "peak_dry", "peak-wet": "peak_wet"}


@dataclass
class Case:
    name: str
    arguments: list[str]
    flows: str
    # So that the check cannot pass by comparing nothing.
    least_pipes: int = 1
    least_surcharged: int = 0
    starts_dry: bool = False
    heads_ft: dict[str, float] = field(default_factory=dict)
    # A network need not have a manhole layer.
    needs_levels: bool = True


@dataclass
class Comparison:
    case: Case
    model: Model
    outcome: Outcome
    folder: Path
    lines: list[str] = field(default_factory=list)
    has_failed: bool = False

    def __post_init__(self) -> None:
        units = dict(row[:2] for row in self.model.rows["OPTIONS"])["FLOW_UNITS"]
        self.flow_unit, self.gpm, self.length_unit, self.feet = UNITS[units]
        self.tree = self.model.tree_links()

    def report(self, holds: bool, text: str) -> None:
        self.lines.append(f"  {'ok  ' if holds else 'FAIL'} {text}")
        self.has_failed |= not holds

    def table(self, name: str, column: str) -> dict[str, float]:
        """A column of the audit's results, by the names in the model."""
        with (self.folder / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row[column]]
        return {self.model.name_of(name, row["id"]): float(row[column]) for row in rows}

    def compare_flows(self) -> None:
        ours = self.table("pipes", f"{COLUMNS[self.case.flows]}_{self.flow_unit}")
        names = sorted(self.tree & ours.keys())
        self.report(
            len(names) >= self.case.least_pipes,
            f"{len(names)} pipes on tree-shaped parts, of {len(ours)} with a flow",
        )
        for text, expected in [
            ("flow differs from the audit's", ours),
            ("flow changed in the last hour", self.outcome.flows_an_hour_before),
        ]:
            scale = {name: max(abs(ours[name]), SMALL_FLOW_GPM / self.gpm) for name in names}
            gaps = [(abs(self.outcome.flows[it] - expected[it]) / scale[it], it) for it in names]
            if gaps:
                gap, name = max(gaps)
                self.report(gap <= FLOW_TOLERANCE, f"{text} by at most {gap:.2%} ({name})")
        error = self.outcome.continuity_error_pct
        self.report(abs(error) <= CONTINUITY_PCT, f"continuity error {error:.2f}%")

    def backed_up_from_splits(self, heights: dict[str, float]) -> set[str]:
        """The junctions whose level depends on how a split below them shares its flow."""
        nodes: set[str] = set()
        for name, top, foot, _, _, *inverts, _ in reversed(self.model.rows["CONDUITS"]):
            drowning = min(float(inverts[0]), float(inverts[1]) + heights[name])
            if name not in self.tree or (foot in nodes and self.outcome.heads[foot] > drowning):
                nodes.add(top)
        return nodes

    def compare_levels(self) -> None:
        ours = self.table("manholes", f"grade_line_{self.length_unit}")
        heights = {row[0]: float(row[2]) for row in self.model.rows["XSECTIONS"]}
        conduits = [row for row in self.model.rows["CONDUITS"] if row[1] in ours]
        crowns = {row[1]: float(row[5]) + heights[row[0]] for row in conduits}
        gaps = {name: abs(self.outcome.heads[name] - ours[name]) * self.feet for name in crowns}
        at_splits = [gaps.pop(name) for name in self.backed_up_from_splits(heights) & crowns.keys()]
        if at_splits:
            self.lines.append(
                f"       not judged: levels at {len(at_splits)} manholes at or backed up from"
                f" splits differ by up to {max(at_splits):.3f} ft"
            )
        if not gaps:
            self.report(not self.case.needs_levels, "no manhole has a level to compare")
            return
        ranked = sorted(gaps, key=lambda name: (gaps[name], name))
        usual, worst = gaps[ranked[(len(ranked) - 1) * 95 // 100]], gaps[ranked[-1]]
        self.report(
            usual <= USUAL_LEVEL_FT and worst <= WORST_LEVEL_FT,
            f"levels at {len(gaps)} manholes differ by {statistics.median(gaps.values()):.3f} ft"
            f" (median), {usual:.3f} ft (95th percentile), {worst:.3f} ft ({ranked[-1]})",
        )
        by_audit = {name for name, crown in crowns.items() if ours[name] > crown}
        by_engine = {name for name, crown in crowns.items() if self.outcome.heads[name] > crown}
        both = len(by_audit & by_engine)
        self.report(
            both >= self.case.least_surcharged,
            f"surcharged manholes: {len(by_audit)} in the audit, {len(by_engine)} in SWMM,"
            f" {both} in both",
        )
        for name, by_hand in self.case.heads_ft.items():
            audit, engine = ours[name] * self.feet, self.outcome.heads[name] * self.feet
            self.report(
                max(abs(audit - by_hand), abs(engine - by_hand)) <= BY_HAND_FT,
                f"{name}: {by_hand:.2f} ft by hand, {audit:.2f} in the audit, {engine:.2f} in SWMM",
            )


def check(program: str, case: Case) -> tuple[bool, str]:
    """Whether the case passed, and its report."""
    title = f"{case.name}, {case.flows}" + (", from dry pipes" if case.starts_dry else "")
    with tempfile.TemporaryDirectory() as work:
        folder = Path(work)
        for command in [
            ["run", "--out", work, "--format", "csv", "--only", "capacity"],
            ["export", "--swmm", str(folder / "model.inp"), "--flows", case.flows],
        ]:
            line = [program, command[0], *case.arguments, *command[1:], "--quiet"]
            done = subprocess.run(line, capture_output=True, text=True, check=False)
            if done.returncode != 0:
                return False, f"{title}\n  FAIL {done.stderr}"
        model = Model(folder / "model.inp")
        if case.starts_dry:
            model = model.emptied(folder / "dry.inp")
        try:
            comparison = Comparison(case, model, simulate(model), folder)
        except RuntimeError as failure:
            return False, f"{title}\n  FAIL {failure}"
        comparison.compare_flows()
        if case.flows == "peak-wet":
            comparison.compare_levels()
        return not comparison.has_failed, "\n".join([title, *comparison.lines])


def standing_cases(work: Path) -> list[Case]:
    town, scene = [str(ROOT / "data-samples/town/audit.toml")], [str(write_scene(work))]
    heads = heads_by_hand()
    cases = [
        Case("town", town, "average", 1000),
        Case("town at buildout", [*town, "--scenario", "buildout"], "peak-wet", 1000, 5),
        Case("scene", scene, "average", 35),
        Case("scene", scene, "peak-dry", 35),
        Case("scene", scene, "peak-wet", 35, 3, True, heads),
        Case("scene in SI", [*scene, "--units", "si"], "peak-wet", 35, 3, False, heads),
    ]
    kamloops = ROOT.parent / "shared/real/kamloops"
    if kamloops.is_dir():
        arguments = [str(kamloops), "--standard", "brookings"]
        cases += [Case("kamloops", arguments, flows, 400) for flows in ["average", "peak-wet"]]
    else:
        print(f"Skipping kamloops: there is no {kamloops}")
    return cases


def main(program: str, *arguments: str) -> int:
    with tempfile.TemporaryDirectory() as work, ProcessPoolExecutor(2) as pool:
        if arguments:
            given = partial(Case, arguments[0], list(arguments), needs_levels=False)
            cases = [given("average"), given("peak-wet")]
        else:
            cases = standing_cases(Path(work))
        failures = 0
        for has_passed, report in pool.map(partial(check, program), cases):
            print(report, flush=True)
            failures += not has_passed
    print(f"{len(cases) - failures} of {len(cases)} cases agree")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
