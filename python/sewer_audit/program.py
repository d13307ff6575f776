"""Finds the program, starts it, and turns its failures into exceptions."""

from __future__ import annotations

import logging
import os
import queue
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Union

AnyPath = Union[str, "os.PathLike[str]"]

NAME = "sewer-audit.exe" if os.name == "nt" else "sewer-audit"
OWN_PROGRAM = Path(__file__).resolve().parent / "bin" / NAME
VARIABLE = "SEWER_AUDIT_PROGRAM"

# How the program starts its lines, and its status when it has found something.
DOUBT, ERROR, CURE = "check: ", "error: ", "\n  to fix: "
FLAGGED = 1


class AuditError(Exception):
    """The program could not run. `cause` says why, and `cure` what to do, where that is known."""

    def __init__(self, cause: str, cure: str | None = None) -> None:
        super().__init__(cause, cure)
        self.cause = cause
        self.cure = cure

    def __str__(self) -> str:
        return self.cause + (CURE + self.cure if self.cure else "")


class ProgramNotFound(AuditError):
    """There is no program to start."""


class Cancelled(AuditError):
    """The caller stopped the program. Earlier results are as they were."""


@dataclass(frozen=True)
class Finished:
    """What the program printed, and the `check:` lines among its diagnostics."""

    output: str
    doubts: list[str]


def find_program(chosen: AnyPath | None = None) -> Path:
    """Return `chosen`, or that in SEWER_AUDIT_PROGRAM, or this package's own, or the PATH's."""
    named = chosen or os.environ.get(VARIABLE)
    if named:
        path = Path(named) / NAME if Path(named).is_dir() else Path(named)
        if not path.is_file():
            raise ProgramNotFound(f"{path}: no such file", f"give the path of {NAME}")
        return path.absolute()
    if OWN_PROGRAM.is_file():
        return OWN_PROGRAM
    on_path = shutil.which(NAME)
    if on_path is None:
        cure = f"install the wheel that holds it, or set {VARIABLE} to its path"
        raise ProgramNotFound(f"{NAME} was not found", cure)
    return Path(on_path).absolute()


def log_doubt(line: str) -> None:
    """Show each `check:` line as a warning, since it can change a result."""
    if line.startswith(DOUBT):
        logging.getLogger("sewer_audit").warning("%s", line)


def call(
    arguments: Sequence[str],
    *,
    program: AnyPath | None = None,
    folder: AnyPath | None = None,
    on_line: Callable[[str], None] = log_doubt,
    is_cancelled: Callable[[], bool] = lambda: False,
) -> Finished:
    """Run the program to its end, handing on each line of its diagnostics as it comes."""
    path = find_program(program)
    with tempfile.TemporaryFile() as output:
        try:
            process = subprocess.Popen(
                [str(path), *arguments],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                # Whatever the console's code page, the program writes UTF-8 to a pipe.
                encoding="utf-8",
                errors="replace",
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as failure:
            cure = "check that it is the program for this system, and that you may run it"
            raise ProgramNotFound(f"{path}: cannot be started: {failure}", cure) from failure
        with process:
            try:
                lines = follow(process.stderr or [], on_line, is_cancelled)
            except BaseException:
                # An interrupted notebook must not leave it running.
                process.kill()
                raise
        if process.returncode not in (0, FLAGGED):
            raise error_in(lines, process.returncode)
        output.seek(0)
        doubts = [line.removeprefix(DOUBT) for line in lines if line.startswith(DOUBT)]
        return Finished(output.read().decode("utf-8"), doubts)


def follow(
    stream: Iterable[str], on_line: Callable[[str], None], is_cancelled: Callable[[], bool]
) -> list[str]:
    """Read on another thread, so that a cancel is seen while the program is silent."""
    waiting: queue.Queue[str | None] = queue.Queue()

    def read() -> None:
        try:
            for line in stream:
                waiting.put(line.rstrip("\n"))
        finally:
            waiting.put(None)

    threading.Thread(target=read, daemon=True).start()
    lines: list[str] = []
    while not is_cancelled():
        try:
            line = waiting.get(timeout=0.1)
        except queue.Empty:
            continue
        if line is None:
            return lines
        lines.append(line)
        on_line(line)
    raise Cancelled("it was cancelled")


def error_in(lines: list[str], status: int) -> AuditError:
    """Make an exception of the program's last words."""
    start = next((at for at, line in enumerate(lines) if line.startswith(ERROR)), None)
    if start is None:
        return AuditError("\n".join([f"the program stopped with status {status}", *lines[-5:]]))
    # After an empty line comes advice on the command line's flags.
    message = "\n".join(lines[start:]).removeprefix(ERROR).split("\n\n")[0]
    cause, has_cure, cure = message.rpartition(CURE)
    return AuditError(cause, cure) if has_cure else AuditError(message)
