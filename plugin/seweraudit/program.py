"""Finds the program from within QGIS, and relays what it says to a tool's log."""

from __future__ import annotations

import functools
import importlib.util
from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingFeedback

from . import sewer_audit
from .sewer_audit.program import DOUBT, NAME

SETTING = "SEWERAUDIT_PROGRAM"
HOW_TO_GET = (
    f"unpack the sewer-audit package for this system anywhere, and choose its {NAME} under "
    "Settings > Options > Processing > Providers > Sewer audit. Nothing has to be installed. "
    "The program's guide, under Install, says how the package is made."
)

# Each phase in the user's words, with the usual share of the work that is done when it starts.
PHASES = {
    "detect": ("Working out the columns and units", 20),
    "read": ("Reading the layers", 28),
    "network": ("Joining the network", 38),
    "records": ("Testing the records", 46),
    "flows": ("Working out the flows", 54),
    "check": ("Checking the rules", 60),
    "headroom": ("Finding the room at each manhole", 78),
    "risk": ("Ranking the risks", 80),
    "write": ("Writing the results", 85),
}


def find() -> Path:
    """Return the program in the options, or one that is found as the Python package finds it."""
    chosen = ProcessingConfig.getSetting(SETTING)
    try:
        return sewer_audit.find_program(chosen)
    except sewer_audit.ProgramNotFound as failure:
        # pip does not put its programs on the PATH of QGIS.
        wheel = None if chosen else importlib.util.find_spec("sewer_audit")
        if wheel and wheel.origin and (Path(wheel.origin).parent / "bin" / NAME).is_file():
            return Path(wheel.origin).parent / "bin" / NAME
        raise sewer_audit.ProgramNotFound(failure.cause, HOW_TO_GET) from failure


def standards() -> dict[str, str]:
    """Return the program's own list, so that a newer program brings its new standards."""
    try:
        return standards_of(find())
    except sewer_audit.AuditError:
        return {}


@functools.cache
def standards_of(program: Path) -> dict[str, str]:
    return sewer_audit.standards(program)


class Relay:
    """Moves the progress bar at each phase, and logs how each layer was read."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self.lines: list[str] = []

    def __call__(self, line: str) -> None:
        self.lines.append(line)
        if line.startswith("phase: "):
            words, share = PHASES.get(line.removeprefix("phase: "), ("", 0))
            if share > self.feedback.progress():
                self.feedback.setProgressText(words)
                self.feedback.setProgress(share)
        elif not line.startswith((DOUBT, "error: ", "  ")):
            self.feedback.pushInfo(line)

    def has_read(self, role: str, file: str) -> bool:
        """Tell whether detection gave a file the role that it was picked for."""
        return any(line.startswith(f"{role}: {file}") for line in self.lines)
