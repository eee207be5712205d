"""Check the bracket against enumeration on seeded random ensembles.

python benchmarks/bracket_sweep.py [how many] [first seed]
"""

import sys
from pathlib import Path

import numpy as np

import supershell as ss

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from enumeration import Enumeration, harsh_ensemble


def main(count=20_000, first=0):
    widths, misses = [], []
    for seed in range(first, first + count):
        ensemble = harsh_ensemble(seed)
        result = ss.bracket(ensemble, order=seed % 7 + 1)
        finite = np.isfinite([result.lower, result.upper, result.entropy]).all()
        if not (finite and result.lower <= Enumeration(ensemble).free_energy <= result.upper):
            misses.append(seed)
        widths.append((result.upper - result.lower) / ensemble.temperature)
    print(f"{count:,} ensembles at orders 1 to 7; the bracket missed {len(misses)}: {misses}")
    print("Width in kT, median and 90th percentile:", np.percentile(widths, [50, 90]))
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
