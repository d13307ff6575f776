"""Reads an exported model, and runs it in the EPA SWMM engine."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from pyswmm import Links, Nodes, Simulation

RENAMED = re.compile(r';;   (\w+) (".*") is (\S+)')


class Model:
    """The rows of an input file by section, and the names that it gave in place of ids."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.rows: dict[str, list[list[str]]] = defaultdict(list)
        self.renamed: dict[tuple[str, str], str] = {}
        section = ""
        for line in path.read_text(encoding="utf-8").split("\n"):
            if match := RENAMED.fullmatch(line):
                self.renamed[match[1], json.loads(match[2])] = match[3]
            elif line.startswith("["):
                section = line.strip("[]")
            elif line and not line.startswith(";"):
                self.rows[section].append(line.split())

    def name_of(self, layer: str, asset_id: str) -> str:
        return self.renamed.get((layer, asset_id), asset_id)

    def emptied(self, path: Path) -> "Model":
        """A copy that starts from dry pipes, and so owes nothing to the audit's levels."""
        wells = {row[1] for row in self.rows["PUMPS"]}
        lines = []
        for section, rows in self.rows.items():
            column = {"JUNCTIONS": 3, "CONDUITS": 7}.get(section)
            lines.append(f"[{section}]")
            for row in rows:
                is_well = section == "JUNCTIONS" and row[0] in wells
                cells = ("0" if at == column and not is_well else it for at, it in enumerate(row))
                lines.append(" ".join(cells))
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        copy = Model(path)
        copy.renamed = self.renamed
        return copy

    def tree_links(self) -> set[str]:
        """The links that are the only way to an outfall for all that lies above them.

        They are the bridges of the network once its outfalls are made one node: the links of a
        spanning tree that no other link closes into a ring.
        """
        outfalls = {row[0] for row in self.rows["OUTFALLS"]}
        ends = {
            row[0]: ["" if node in outfalls else node for node in row[1:3]]
            for row in self.rows["CONDUITS"] + self.rows["PUMPS"]
        }
        neighbours = defaultdict(list)
        for link, (top, foot) in ends.items():
            neighbours[top].append((link, foot))
            neighbours[foot].append((link, top))
        depth, way_out, queue = {"": 0}, {}, [""]
        for node in queue:
            for link, other in neighbours[node]:
                if other not in depth:
                    depth[other], way_out[other] = depth[node] + 1, (link, node)
                    queue.append(other)
        bridges = {link for link, _ in way_out.values()}
        for link in ends.keys() - bridges:
            one, other = ends[link]
            while one != other:
                if depth[one] < depth[other]:
                    one, other = other, one
                in_ring, one = way_out[one]
                bridges.discard(in_ring)
        return bridges


@dataclass
class Outcome:
    """The state at the end of a run, in the model's units."""

    flows: dict[str, float]
    flows_an_hour_before: dict[str, float]
    heads: dict[str, float]
    continuity_error_pct: float


def simulate(model: Model) -> Outcome:
    """Raises with the engine's own words if it refuses the model."""
    try:
        with Simulation(str(model.path)) as simulation:
            links = {row[0]: Links(simulation)[row[0]] for row in model.rows["CONDUITS"]}
            nodes = {row[0]: Nodes(simulation)[row[0]] for row in model.rows["JUNCTIONS"]}
            # The engine gives nothing at the very end, so the last reading is a step before it.
            step = timedelta(minutes=5)
            last = simulation.end_time - step
            simulation.step_advance(step.seconds)
            before: dict[str, float] = {}
            flows: dict[str, float] = {}
            heads: dict[str, float] = {}
            for _ in simulation:
                now = simulation.current_time + step / 2
                if not before and now > last - timedelta(hours=1):
                    before = {name: link.flow for name, link in links.items()}
                if now > last:
                    flows = {name: link.flow for name, link in links.items()}
                    heads = {name: node.head for name, node in nodes.items()}
            return Outcome(flows, before, heads, simulation.flow_routing_error)
    except Exception as failure:
        report = model.path.with_suffix(".rpt").read_text(encoding="utf-8", errors="replace")
        errors = [line.strip() for line in report.splitlines() if "ERROR" in line]
        raise RuntimeError("\n".join([str(failure), *errors[:10]])) from failure
