"""What the yardsticks share: the columns that they read, and how they report their time."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

# None is every column: flagged features keep all of theirs.
COLUMNS: dict[str, list[str] | None] = {
    "buildings": ["id"],
    "pipes": None,
    "manholes": None,
    "water_mains": ["id", "diameter", "cover"],
    "loads": ["dwellings", "flats", "avg_gpm", "area"],
    "easements": [],
    "rights_of_way": [],
}


@contextmanager
def phase(name: str) -> Iterator[None]:
    """Prints the time taken, as `sewer-audit run --timings` does."""
    start = time.perf_counter()
    yield
    print(f"phase {name} {time.perf_counter() - start:.3f}", file=sys.stderr)
