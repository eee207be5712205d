"""Check that charge states are finite and sum to one everywhere, and report their bounds.

python benchmarks/charge_state_sweep.py [how many] [seed]
"""

import sys
import time
import warnings
from itertools import product

import numpy as np
from atom_sweep import plasmas

import supershell as ss

CORNERS = list(product((1, 10, 54, 92), (0.5, 1e4), (1e-5, 1e3)))


def main(count: int = 200, seed: int = 0) -> int:
    warnings.simplefilter("ignore", ss.SupershellWarning)
    ss.charge_states("C", 10, 1)  # Compile before anything is timed.
    rows, faults = [], []
    for plasma in [*plasmas("usual", count, seed), *CORNERS]:
        start = time.process_time()
        ions = ss.charge_states(*plasma)
        seconds = time.process_time() - start
        lower, upper = ions.fraction_bounds.T
        inside = np.all((lower <= ions.fractions) & (ions.fractions <= upper))
        if not (inside and abs(ions.fractions.sum() - 1) < 1e-12):
            faults.append(plasma)
        rows.append((*plasma, ions.mean_charge, (upper - lower).max(), seconds))
    z, temperatures, densities, charges, widths, times = np.array(rows).T
    print(f"{len(rows)} plasmas, {len(faults)} faults {faults or ''}")
    print(f"{sum(charges > z - 0.01)} fully stripped, {sum(charges < 0.1)} nearly neutral")
    for title, chosen in (("All", z > 0), ("Above 10 eV", temperatures > 10)):
        for name, values in (("widest bounds of a fraction", widths), ("seconds", times)):
            median, ninetieth = np.percentile(values[chosen], [50, 90])
            i = np.argmax(values * chosen)
            where = f"Z = {z[i]:g}, {temperatures[i]:.3g} eV, {densities[i]:.3g} g/cm³"
            print(
                f"{title}, {name}: median {median:.2g}, 90th percentile {ninetieth:.2g}, "
                f"worst {values[i]:.2g} ({where})"
            )
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
