"""Where a charge-state distribution is to be doubted, beyond what its bounds say."""

import numpy as np

from supershell.plasma.distribution import ChargeStates

_DEGENERATE = 0.0  # μ/kT
_COLD = 3.0  # eV
_WIDE = 0.05


def cautions(ions: ChargeStates) -> tuple[str, ...]:
    """One sentence for each reason."""
    found = []
    if (atom := ions.atom) is not None:
        if atom.chemical_potential > _DEGENERATE * atom.temperature:
            found.append(
                "The free electrons are degenerate, and the outer levels would form bands: the "
                "charges depend on where bound states are taken to end. Treat them as a guide."
            )
        if atom.temperature < _COLD and atom.atomic_number > 2:
            found.append(
                f"Below {_COLD:g} eV the terms of a configuration lie more than kT apart, and "
                "molecules may form: the model has neither. Treat the charges as a guide."
            )
        if abs(ions.mean_charge - atom.mean_charge) > max(1.0, 0.1 * atom.mean_charge):
            found.append(
                f"The mean charge, {ions.mean_charge:.2f}, is far from the average atom's "
                f"{atom.mean_charge:.2f}, so that atom's orbitals suit these ions badly."
            )
    if (width := np.ptp(ions.fraction_bounds, axis=1).max()) > _WIDE:
        found.append(f"A fraction is known only to within {width:.2f}: give a tolerance.")
    return tuple(found)
