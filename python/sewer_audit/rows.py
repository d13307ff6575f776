"""The rows of the results. Each is a dict whose keys are attributes too."""

from __future__ import annotations

from typing import Any, Literal


class Row(dict[str, Any]):
    """A row by the names of its columns, as `row.length_ft` or `row["from"]`. Unknown is None."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"no column `{name}`; there are {', '.join(self)}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Finding(Row):
    """A row of findings.csv: one broken limit. With waivers it also has `waiver`."""

    finding_id: str
    rule: str
    severity: Literal["violation", "warning", "note"]
    category: str
    asset_type: str
    asset_id: str
    related_id: str | None
    measured: float | None
    limit: float | None
    unit: str | None
    standard: str
    clause: str | None
    message: str
    basis: Literal["recorded", "inferred", "unverified"]
    status: Literal["open", "waived"]
    predates_standard: bool | None
    longitude: float | None
    latitude: float | None
    cause: str | None
    extent: float | None


class Coverage(Row):
    """A row of coverage.csv: how far one rule could be checked on one kind of asset."""

    rule: str
    asset_type: str
    passed: int
    failed: int
    not_checked: int
    not_applicable: int
    main_reason: str | None


class Screening(Row):
    """The keys of screening.json, and the `check:` lines as `doubts`."""

    verdict: Literal["ok", "exceeds", "unknown"]
    manhole: str
    limiting_asset: str | None
    headroom_dwellings: int | None
    remaining_dwellings: int | None
    caused: list[str]
    already_over: list[str]
    unknown: list[str]
    assumed: list[str]
    caveats: list[str]
    improvements: list[Row]
    improvements_cost: float | None
    path: list[Row]
    text: str
    doubts: list[str]
