"""Compares audits of one city: `agreement.py district|connected OURS THEIRS...`.

Exits 1 if a yardstick differs from sewer-audit, or if too little is left to compare.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

# Relative. Each program rounds what it writes, hence the absolute slack too.
TOLERANCE = 0.005
SLACK = 0.06
MEASURES = ["length_ft", "slope_pct", "capacity_gpm", "average_flow_gpm", "peak_wet_gpm"]
# What is left out goes by sewer-audit's own tables, so a fault there must not empty the comparison.
MOST_LEFT_OUT = 0.1
ON_PEAKS = ["capacity-dry", "capacity-wet", "max-velocity", "peak_wet_gpm"]
Ids = set[str]


def flagged(folder: Path) -> dict[str, Ids]:
    findings = pd.read_csv(folder / "findings.csv", usecols=["rule", "asset_type", "asset_id"])
    pipes = findings[findings["asset_type"] == "pipe"]
    return {str(rule): set(group["asset_id"]) for rule, group in pipes.groupby("rule")}


def below(pipes: pd.DataFrame, starts: "pd.Series[bool]") -> Ids:
    """These pipes, and all that they drain through."""
    leaving = pipes.groupby("from").indices
    ends = pipes["to"].to_list()
    found: set[int] = set(np.flatnonzero(starts).tolist())
    front = list(found)
    while front:
        fresh = set(map(int, leaving.get(ends[front.pop()], []))) - found
        found |= fresh
        front += fresh
    return set(pipes.index[list(found)])


def branches(pipes: pd.DataFrame) -> Ids:
    """The pipes between each split and the manhole where its flows meet again."""
    ends = pipes["to"].to_list()
    leaving = pipes.groupby("from").indices
    found: set[int] = set()
    for outlets in (outlets for outlets in leaving.values() if len(outlets) > 1):
        ways = []
        for pipe in outlets:
            way = {int(pipe)}
            while ends[pipe] in leaving and (pipe := leaving[ends[pipe]][0]) not in way:
                way.add(int(pipe))
            ways.append(way)
        found |= set.union(*ways) - set.intersection(*ways)
    return set(pipes.index[list(found)])


def left_out(city: str, pipes: pd.DataFrame, found: dict[str, Ids]) -> dict[str, Ids]:
    """For each rule or measure, the pipes on which a plain script is not expected to agree.

    The key "" is for all of them.
    """
    # A script shares a split's flow by capacity and peaks each branch by itself, where
    # sewer-audit solves the water levels and shares one peak.
    split = branches(pipes)
    if city == "district":
        return {"peak_wet_gpm": split}
    # sewer-audit mends or infers a bad record, where a script takes it as it stands.
    doubted = set(pipes.index[pipes["inferred"].notna() | pipes["missing"].notna()])
    doubted |= found.get("suspect-value", set())
    # Below a station it carries the pumps' flow, where a script passes the inflow on.
    forced = pipes["kind"] == "force"
    pumped = below(pipes, forced)
    # It also measures an easement that only laps a pipe's end, which five sections miss.
    bare = found.get("easement-missing", set())
    print(
        f"Of {len(pipes):,} pipes, these are left out:\n"
        f"{len(doubted):>8,} with a contested, inferred or missing record\n"
        f"{forced.sum():>8,} force mains\n"
        f"{len(split):>8,} in the branches of splits, for their flows only\n"
        f"{len(pumped):>8,} below stations, for their peaks only\n"
        f"{len(bare):>8,} that lack an easement, for its width only\n"
    )
    return {
        "": doubted | set(pipes.index[forced]),
        "average_flow_gpm": split,
        "easement-width": bare,
        **dict.fromkeys(ON_PEAKS, split | pumped),
    }


def differences(
    pipes: pd.DataFrame, found: dict[str, Ids], excused: dict[str, Ids], rules: Ids, theirs: Path
) -> int:
    def skipped(name: str) -> Ids:
        return excused.get("", set()) | excused.get(name, set())

    count, expected = 0, flagged(theirs)
    print(
        f"{'pipes flagged':<22}{'by both':>10}{'sewer-audit only':>18}{theirs.name + ' only':>16}"
    )
    for rule in sorted(rules):
        a, b = (flags.get(rule, set()) - skipped(rule) for flags in (found, expected))
        examples = " ".join(sorted(a - b)[:3] + sorted(b - a)[:3])
        print(f"{rule:<22}{len(a & b):>10}{len(a - b):>18}{len(b - a):>16}  {examples}")
        count += len(a ^ b)

    table = pd.read_csv(theirs / "pipes.csv", usecols=["id", *MEASURES], index_col="id")
    count += len(pipes.index.symmetric_difference(table.index))
    table = table.reindex(pipes.index)
    print(f"{'pipes.csv':<22}{'compared':>10}{'differ':>18}{'left out':>16}")
    for measure in MEASURES:
        # sewer-audit infers some levels that a script leaves unknown.
        known = table[measure].notna() & ~table.index.isin(skipped(measure))
        apart = known & ~np.isclose(pipes[measure], table[measure], rtol=TOLERANCE, atol=SLACK)
        too_few = (~known).mean() > MOST_LEFT_OUT
        remark = "too few are compared" if too_few else " ".join(table.index[apart][:3])
        print(f"{measure:<22}{known.sum():>10}{apart.sum():>18}{(~known).sum():>16}  {remark}")
        count += int(apart.sum() + too_few)
    print("They agree.\n" if count == 0 else f"They differ in {count} places.\n")
    return count


def main(city: str, ours: Path, yardsticks: list[Path]) -> int:
    columns = ["id", "from", "to", "kind", "inferred", "missing", *MEASURES]
    pipes = pd.read_csv(ours / "pipes.csv", usecols=columns, index_col="id", low_memory=False)
    found = flagged(ours)
    excused = left_out(city, pipes, found)
    # Each is held to every rule that either checks.
    rules = {rule for it in yardsticks for rule in pd.read_csv(it / "coverage.csv")["rule"]}
    return int(sum(differences(pipes, found, excused, rules, theirs) for theirs in yardsticks) > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]), [Path(folder) for folder in sys.argv[3:]]))
