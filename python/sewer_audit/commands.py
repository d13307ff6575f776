"""One function for each of the program's commands. Their arguments are its flags."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Union

from .program import AnyPath, AuditError, Finished, call
from .results import Report
from .rows import Row, Screening

if TYPE_CHECKING:
    from typing_extensions import Unpack

Paths = Union[AnyPath, Sequence[AnyPath]]
#: A manhole's id, or its longitude and latitude.
Manhole = Union[str, int, tuple[float, float]]


class Options(TypedDict, total=False):
    """What every command takes. The last four say how the program is started."""

    units: Literal["us", "si"] | None
    data_units: Literal["us", "si"] | None
    #: Such as {"pipes.diameter": "DN", "pipes.diameter.unit": "mm", "pipes.slope": None}.
    fields: Mapping[str, str | None]
    vocabulary: AnyPath | None
    scenario: str | None
    corrections: Paths
    proposed: AnyPath | None
    threads: int | None
    program: AnyPath | None
    #: The folder that relative paths start from.
    folder: AnyPath | None
    #: Gets each line of diagnostics, with a `phase:` line as each phase starts.
    on_line: Callable[[str], None]
    is_cancelled: Callable[[], bool]


STARTING = ("program", "folder", "on_line", "is_cancelled")


def run(
    source: Paths,
    standards: Paths = (),
    out: AnyPath | None = None,
    *,
    formats: str | Sequence[str] = ("gpkg", "html"),
    only: str | Sequence[str] = (),
    skip: str | Sequence[str] = (),
    waivers: AnyPath | None = None,
    baseline: AnyPath | None = None,
    no_committed: bool = False,
    **options: Unpack[Options],
) -> Report:
    """Audit an audit.toml, or data whose layers are detected.

    The CSV tables are always written. With no `out`, the files last as long as the report.
    """
    results = Path(tempfile.mkdtemp(prefix="sewer-audit-") if out is None else out)
    results = Path(options.get("folder") or "", results).absolute()
    flags = as_flags(
        out=results,
        format=["csv", *listed(formats)],
        only=only,
        skip=skip,
        waivers=waivers,
        baseline=baseline,
        no_committed=no_committed,
    )
    report = None
    try:
        report = Report(results, start("run", source, standards, flags, options))
        return report
    finally:
        if out is None and report is not None:
            weakref.finalize(report, shutil.rmtree, results, ignore_errors=True)
        elif out is None:
            shutil.rmtree(results, ignore_errors=True)


def screen(
    source: Paths,
    standards: Paths = (),
    out: AnyPath | None = None,
    *,
    at: Manhole | None = None,
    lonlat: tuple[float, float] | None = None,
    proposals: AnyPath | None = None,
    dwellings: float | None = None,
    population: float | None = None,
    flow: str | None = None,
    area: str | None = None,
    land_use: str | None = None,
    count: float | None = None,
    no_committed: bool = False,
    **options: Unpack[Options],
) -> Screening:
    """Tell whether a development can connect. `flow` and `area` have units, as in "50 gpm".

    A verdict of `exceeds` or `unknown` is an answer, and raises nothing. `out` gets the memo.
    """
    flags = as_flags(
        json=True,
        out=out,
        at=place(at),
        lonlat=place(lonlat),
        proposals=proposals,
        dwellings=dwellings,
        population=population,
        flow=flow,
        area=area,
        land_use=land_use,
        count=count,
        no_committed=no_committed,
    )
    finished = start("screen", source, standards, flags, options)
    return Screening(json.loads(finished.output, object_hook=Row), doubts=finished.doubts)


def profile(
    source: Paths,
    standards: Paths = (),
    *,
    start_at: Manhole,
    end_at: Manhole,
    out: Paths,
    **options: Unpack[Options],
) -> str:
    """Write a long section to .svg, .png or .csv files, and return what it covers in words."""
    flags = as_flags(**{"from": place(start_at)}, to=place(end_at), out=out)
    return start("profile", source, standards, flags, options).output


def standards(program: AnyPath | None = None) -> dict[str, str]:
    """Return the title of each built-in standard, by its name."""
    listing = json.loads(call(["standards", "--json"], program=program).output)
    return {standard["name"]: standard["title"] for standard in listing}


def start(
    command: str, source: Paths, standards: Paths, flags: list[str], options: Options
) -> Finished:
    """Run a command that loads a network."""
    loading: dict[str, Any] = dict(options)
    for name in loading.keys() - Options.__annotations__.keys():
        raise TypeError(f"{command}() got an unexpected keyword argument '{name}'")
    if not isinstance(loading.get("fields", {}), Mapping):
        raise TypeError('`fields` must be a dict, such as {"pipes.diameter": "DN"}')
    if not listed(source):
        raise AuditError("there is no data", "give an audit.toml, or a folder of GIS files")
    starting = {name: loading.pop(name) for name in STARTING if name in loading}
    fields = [f"{key}={column or ''}" for key, column in loading.pop("fields", {}).items()]
    flags += as_flags(standard=standards, field=fields, phases=True, **loading)
    return call([command, *flags, "--", *map(os.fspath, listed(source))], **starting)


def as_flags(**values: object) -> list[str]:
    """Join each value to its flag, so that one which starts with a dash stays a value."""
    flags = []
    for name, value in values.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            flags.append(flag)
        elif value is not None and value is not False:
            flags += [f"{flag}={each}" for each in listed(value)]
    return flags


def listed(value: object) -> list[Any]:
    """Return one value or several as a list."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [value]


def place(manhole: Manhole | None) -> str | None:
    """Spell an id or a pair of degrees as the program takes it."""
    return None if manhole is None else ",".join(map(str, listed(manhole)))
