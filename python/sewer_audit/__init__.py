"""Checks a utility's sewer GIS layers against a design standard, by starting `sewer-audit`.

>>> import sewer_audit
>>> report = sewer_audit.run("city-gis", standards=["ten-states"], out="reports/city")
>>> [finding.asset_id for finding in report.findings if finding.severity == "violation"]
"""

from .commands import Options, profile, run, screen, standards
from .program import AuditError, Cancelled, ProgramNotFound, find_program
from .results import Report
from .rows import Coverage, Finding, Row, Screening

__version__ = "0.1.0"

__all__ = [
    "AuditError",
    "Cancelled",
    "Coverage",
    "Finding",
    "Options",
    "ProgramNotFound",
    "Report",
    "Row",
    "Screening",
    "find_program",
    "profile",
    "run",
    "screen",
    "standards",
]
