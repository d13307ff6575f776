"""The least that a run could take: `floor.py FOLDER RESULTS OUT`.

It reads the bytes of the shapefiles in FOLDER, and writes as many as RESULTS holds. Like the
programs that it is set beside, it reads from the system's cache and does not wait for the disk.
"""

import sys
from pathlib import Path

from yardstick import phase


def main(folder: Path, results: Path, out: Path) -> None:
    buffer = memoryview(bytearray(1 << 20))
    with phase("read"):
        for path in folder.iterdir():
            if path.with_suffix(".shp").exists():
                with path.open("rb") as file:
                    while file.readinto(buffer):
                        pass
    with phase("write"):
        out.mkdir(parents=True, exist_ok=True)
        for result in results.iterdir():
            with (out / result.name).open("wb") as copy:
                for left in range(result.stat().st_size, 0, -len(buffer)):
                    copy.write(buffer[:left])


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:4]))
