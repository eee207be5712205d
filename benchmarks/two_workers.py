"""Time a table on one local worker and on two, from the call to the written file.

    python benchmarks/two_workers.py [--tiny]

It needs two idle cores. The exit status is 1 if the full grid misses the target.
"""

import argparse
import os
import sys
import tempfile
import time
import warnings
from pathlib import Path

import xarray as xr

import supershell as ss

TARGET = 1.7
FULL = ("Fe", "10:1000:20", "1e-3:10:15")
TINY = ("Fe", "100:1000:2", "1e-2:1:2")


def timed(plasma: tuple[str, str, str], workers: int) -> tuple[float, xr.Dataset]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        table = ss.table(*plasma, Path(folder, "table.nc"), workers=workers)
        return time.perf_counter() - start, table


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tiny", action="store_true", help="try the script on a 2 × 2 grid")
    tiny = parser.parse_args().tiny
    plasma = TINY if tiny else FULL
    warnings.simplefilter("ignore", ss.SupershellWarning)
    # Compilation and imports happen once, and would flatter the second run.
    timed(TINY, 0)

    print("{} at {} eV and {} g/cm³".format(*plasma), f"on {os.cpu_count()} cores")
    seconds, tables = {}, {}
    for workers in (1, 2):
        seconds[workers], tables[workers] = timed(plasma, workers)
        status = tables[workers].status.values
        print(
            f"workers: {workers}  time: {seconds[workers]:.1f} s  "
            f"points: {status.size}  failed: {(status != 'ok').sum()}",
            flush=True,
        )
    xr.testing.assert_allclose(tables[1], tables[2], rtol=1e-10)
    ratio = seconds[1] / seconds[2]
    verdict = "not judged on this grid" if tiny else "met" if ratio >= TARGET else "MISSED"
    print(f"ratio: {ratio:.2f}  target: {TARGET} ({verdict})")
    return int(not tiny and ratio < TARGET)


if __name__ == "__main__":
    sys.exit(main())
