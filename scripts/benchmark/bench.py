"""Times sewer-audit on generated cities. Start it with scripts/bench.

This process imports nothing large, because a child's peak memory starts from its parent's.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from limits import CITIES
from measure import Job, medians

HERE = Path(__file__).parent
# Each is also run at a quarter of this size.
AWKWARD = {
    "chain": (500_000, "pipes in one chain"),
    "mesh": (20_000, "pipes in a mesh of splits"),
    "stations": (500, "stations on one force main"),
    "outline": (1_000_000, "vertices in one right of way"),
    "pile": (10_000, "of each feature on one spot"),
}
YARDSTICKS = ["GeoPandas", "DuckDB"]
USUAL = "csv,gpkg"
INPUTS = {"gpkg": "a GeoPackage", "gdb": "a geodatabase"}
OUTPUTS = ["shp", "gdb", "xlsx", "fgb", "geojson", "html", "docx"]


def python(script: str, *arguments: object) -> list[str]:
    return [sys.executable, str(HERE / f"{script}.py"), *map(str, arguments)]


def make(folder: Path, command: list[str], *makers: Path) -> Path:
    """A folder of input, made again only when one of its makers has changed."""
    settings = folder / "audit.toml"
    changed = max(maker.stat().st_mtime for maker in makers)
    if not settings.exists() or settings.stat().st_mtime < changed:
        print(f"Generating {folder}", file=sys.stderr)
        shutil.rmtree(folder, ignore_errors=True)
        subprocess.run(command, check=True)
    return folder


@dataclass
class Bench:
    program: Path
    generator: Path
    work: Path
    pipes: int
    runs: int

    def district(self) -> Path:
        folder = self.work / f"city-{self.pipes}"
        command = [str(self.generator), f"--pipes={self.pipes}", "--layers=core", f"--out={folder}"]
        return make(folder, command, self.generator)

    def connected(self, kind: str = "shp", scale: int = 1) -> Path:
        folder = self.work / f"connected-{scale * self.pipes}-{kind}"
        makers = (HERE / f"{name}.py" for name in ("connected", "drainage", "layers"))
        return make(folder, python("connected", scale * self.pipes, folder, kind), *makers)

    def awkward(self, shape: str, size: int) -> Path:
        folder = self.work / f"{shape}-{size}"
        command = python("awkward", shape, size, folder)
        return make(folder, command, HERE / "awkward.py", HERE / "layers.py")

    def audit(
        self, name: str, folder: Path, *options: str, city: str = "connected", formats: str = USUAL
    ) -> Job:
        out = self.work / "sewer-audit"
        command = [str(self.program), "run", str(folder / "audit.toml"), f"--out={out}"]
        command += [f"--standard={standard}" for standard in CITIES[city].standards]
        return Job(name, [*command, f"--format={formats}", "--timings", *options], out)

    def ratios(self, base: Job, *others: Job) -> None:
        first, *runs = medians([base, *others], self.runs)
        print(f"Against {first.name}:")
        for run in runs:
            print(f"  {run.name:<40}{run.against(first)}")
        print()

    def compare(self, city: str, folder: Path) -> bool:
        """Whether the yardsticks agree with sewer-audit."""
        print(f"The {city} city, of {self.pipes:,} pipes")
        audit, floor = self.audit("sewer-audit", folder, city=city), self.work / "floor"
        outs = [self.work / name for name in YARDSTICKS]
        jobs = [
            audit,
            *(Job(o.name, python(f"{o.name.lower()}_audit", city, folder, o), o) for o in outs),
            Job("the floor", python("floor", folder, audit.out, floor), floor),
        ]
        ours, *yardsticks, least = medians(jobs, self.runs)
        for theirs in yardsticks:
            speed, memory = theirs.seconds / ours.seconds, ours.megabytes / theirs.megabytes
            print(f"{speed:.1f} times the speed of {theirs.name}, in {memory:.0%} of its memory")
        print(f"{ours.seconds / least.seconds:.1f} times the time of the floor\n")
        return subprocess.call(python("agreement", city, audit.out, *outs)) == 0

    def formats(self) -> None:
        city = self.connected()
        self.ratios(
            self.audit(f"shapefiles to {USUAL}", city),
            *(self.audit(f"from {name}", self.connected(kind)) for kind, name in INPUTS.items()),
            *(self.audit(f"to {kind}", city, formats=kind) for kind in OUTPUTS),
        )

    def screen(self) -> None:
        city = self.connected()
        manhole = (city / "farthest-manhole.txt").read_text().strip()
        command = [str(self.program), "screen", str(city / "audit.toml"), f"--at={manhole}"]
        # Status 1 is the answer that there is no room.
        screen = Job(f"screen at {manhole}", [*command, "--dwellings=100"], statuses=(0, 1))
        self.ratios(self.audit("a run", city), screen)

    def scaling(self) -> None:
        self.ratios(
            *(self.audit(f"{n * self.pipes:,} pipes", self.connected(scale=n)) for n in (1, 10))
        )

    def threads(self) -> None:
        city = self.connected()
        jobs = [self.audit(f"--threads {count}", city, f"--threads={count}") for count in (1, 2)]
        one, two = medians(jobs, self.runs)
        gains = {"whole run": one.seconds / two.seconds}
        gains |= {
            name: one.phases[name] / seconds for name, seconds in two.phases.items() if seconds
        }
        listed = ", ".join(f"{name} {gain:.2f}" for name, gain in gains.items())
        print(f"Speed with two threads: {listed}\n")

    def shape(self, shape: str) -> None:
        size, what = AWKWARD[shape]
        self.ratios(
            *(
                self.audit(f"{n:,} {what}", self.awkward(shape, n), city="district")
                for n in (size // 4, size)
            )
        )


EXTRAS: dict[str, tuple[Callable[[Bench], None], str]] = {
    "formats": (Bench.formats, "each other format, in and out"),
    "screen": (Bench.screen, "screening a development against a run"),
    "threads": (Bench.threads, "one thread against two"),
    "scaling": (Bench.scaling, "ten times the size"),
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description="Times sewer-audit beside GeoPandas and DuckDB, on a city of districts and "
        "on a connected one, and checks that they agree.",
    )
    parser.add_argument("--pipes", type=int, default=200_000, help="the size of the cities")
    parser.add_argument("--runs", type=int, default=3, help="report the median of this many")
    for name, (_, what) in EXTRAS.items():
        parser.add_argument(
            f"--{name}", action="store_true", help=f"instead, on the connected city: {what}"
        )
    parser.add_argument(
        "--shapes", nargs="*", choices=AWKWARD, help="instead, awkward networks: these, or all"
    )
    parser.add_argument("--all", action="store_true", help="all of these")
    for name in ("program", "generator", "work"):
        parser.add_argument(f"--{name}", type=Path, required=True, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.runs < 1 or args.pipes < 5000:
        parser.error("--runs must be at least 1, and --pipes at least 5000")
    return args


def main() -> int:
    args = arguments()
    bench = Bench(args.program, args.generator, args.work, args.pipes, args.runs)
    print(f"{os.cpu_count()} cores, {platform.platform()}; the median of {args.runs} runs\n")
    extras = [extra for name, (extra, _) in EXTRAS.items() if args.all or getattr(args, name)]
    shapes = list(AWKWARD) if args.all or args.shapes == [] else args.shapes or []
    agreed = []
    if args.all or not (extras or shapes):
        agreed.append(bench.compare("district", bench.district()))
        agreed.append(bench.compare("connected", bench.connected()))
    for shape in shapes:
        bench.shape(shape)
    for extra in extras:
        extra(bench)
    return int(not all(agreed))


if __name__ == "__main__":
    sys.exit(main())
