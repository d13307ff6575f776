"""Reads the folder that an audit wrote."""

from __future__ import annotations

import csv
import datetime
import json
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from .program import AuditError, Finished
from .rows import Coverage, Finding, Row

if TYPE_CHECKING:
    import geopandas

SomeRow = TypeVar("SomeRow", bound=Row)

# The apostrophe that keeps a spreadsheet from running text as a formula.
GUARD = re.compile(r"^'(?='*(?:[\t\r\n]|[\s\x00-\x1f]*[-=+@\uff1d\uff0b\uff0d\uff20]))")
NUMBER = re.compile(r"'+\s*[-+](?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


def text(cell: str) -> str:
    """Return the text as the source had it. A signed number is never guarded."""
    return cell if cell[0] != "'" or NUMBER.fullmatch(cell) else GUARD.sub("", cell)


READERS: dict[str, Callable[[str], Any]] = {
    "integer": int,
    "number": float,
    "boolean": lambda cell: cell == "true",
    "date": datetime.date.fromisoformat,
    "string": text,
}


class Report:
    """The results of one audit. A table is read when it is first asked for."""

    def __init__(self, folder: Path, finished: Finished) -> None:
        #: Where the files are.
        self.folder = folder
        #: The `check:` lines: what the data could not settle. Read them before the findings.
        self.doubts = finished.doubts
        #: The summary that the program prints.
        self.text = finished.output
        #: The contents of summary.json.
        self.summary: dict[str, Any] = json.loads((folder / "summary.json").read_bytes())
        package = json.loads((folder / "datapackage.json").read_bytes())
        self._columns = {it["name"]: it["schema"]["fields"] for it in package["resources"]}
        self._written = {path.name: stamp(path) for path in folder.iterdir()}

    def __repr__(self) -> str:
        counts = ", ".join(f"{name}={count}" for name, count in self.summary["findings"].items())
        return f"<Report {counts}, doubts={len(self.doubts)}, in {self.folder}>"

    @cached_property
    def findings(self) -> list[Finding]:
        """The broken limits, open and waived, the most severe first."""
        return self._read("findings", Finding)

    @cached_property
    def coverage(self) -> list[Coverage]:
        """For each rule, how many assets passed, failed and could not be checked."""
        return self._read("coverage", Coverage)

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes."""
        return list(self._columns)

    def table(self, name: str) -> list[Row]:
        """Return the rows of a table such as `pipes`, with the CSV's column names."""
        return self._read(name, Row)

    def geodataframe(self, name: str) -> geopandas.GeoDataFrame:
        """Return a layer of audit.gpkg, such as `findings`, in the pipes' coordinate system."""
        try:
            import geopandas
        except ImportError as failure:
            cure = "install it, or use table(), which needs nothing"
            raise AuditError("GeoPandas is not installed", cure) from failure
        path = self.folder / "audit.gpkg"
        if path.name not in self._written:
            raise AuditError("the audit wrote no GeoPackage", 'add "gpkg" to its formats')
        # A GIS touches the GeoPackage by opening it, so only a later run counts as a change.
        self._unchanged("summary.json")
        try:
            return geopandas.read_file(path, layer=name)
        except (RuntimeError, ValueError) as failure:
            cure = "a table with no geometry is read with table()"
            raise AuditError(f"{path}: has no layer `{name}`", cure) from failure

    def _read(self, name: str, kind: type[SomeRow]) -> list[SomeRow]:
        if name not in self._columns:
            raise AuditError(f"there is no table `{name}`", f"choose from {', '.join(self.tables)}")
        columns = [(it["name"], READERS[it["type"]]) for it in self._columns[name]]
        with self._unchanged(f"{name}.csv").open(encoding="utf-8", newline="") as file:
            lines = csv.reader(file)
            next(lines)
            return [
                kind(
                    (key, read(cell) if cell else None) for (key, read), cell in zip(columns, line)
                )
                for line in lines
            ]

    def _unchanged(self, name: str) -> Path:
        """Rows of a later run must not pass for this one's."""
        path = self.folder / name
        if not path.exists() or stamp(path) != self._written.get(name):
            cure = "run it again, and give each audit that you want to keep its own `out`"
            raise AuditError(f"{path}: has changed since this audit wrote it", cure)
        return path


def stamp(path: Path) -> tuple[int, int]:
    """Return enough to tell that a file was replaced or edited."""
    about = path.lstat()
    return about.st_size, about.st_mtime_ns
