"""From "Cu, 100 eV, 8.96 g/cm³" to the tables and figures of the paper, beside its own values.

    python examples/paper.py [figure.png]

J.-C. Pain, F. Gilleron and G. Faussurier, Phys. Rev. E 80, 026703 (2009). The paper prints
neither its ε nor its V; docs/paper.md says what is inferred here, and what differs.
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import supershell as ss

METHODS = [("A", 1), ("B", 1), ("C", 1), ("D", 1), ("B", 3)]
TITLES = [f"F({order}) {reference}" for reference, order in METHODS]

# As published, for each Q. In eV: the exact F, that without interactions, and the five bounds.
FREE_ENERGIES = {
    2: [-810.1430, -829.6907, -809.9468, -810.1370, -810.1385, -810.1386, -810.1430],
    7: [-1813.4044, -2187.1193, -1786.6201, -1813.1371, -1813.2003, -1813.1985, -1813.4034],
    13: [-1878.6536, -3115.7014, -1716.0766, -1878.0163, -1878.1632, -1878.1531, -1878.6451],
    19: [-914.4643, -3419.8402, -612.4660, -914.2243, -914.2825, -914.2815, -914.4636],
    25: [1377.7764, -2911.9648, 1474.4451, 1377.7764, 1377.7764, 1377.7764, 1377.7764],
}
EXPONENTS = {
    2: [1.001, 1.001, 1.001, 1.002, 1.002, 1.023, 1.026, 1.028],
    7: [1.002, 1.002, 1.004, 1.004, 1.006, 1.020, 1.023, 1.032],
    13: [1.002, 1.004, 1.008, 1.007, 1.012, 1.017, 1.022, 1.056],
    19: [1.001, 1.001, 1.006, 1.003, 1.012, 1.026, 1.032, 1.133],
    25: [1.013, 1.009, 1.008, 1.007, 1.004, 1.029, 1.042, 1.187],
}


def free_energies(model: ss.Model, electrons: int) -> list[float]:
    """One row of the paper's table."""
    ensemble = ss.Ensemble(model, electrons)
    free = ss.Ensemble(ss.Model(model.degeneracies, model.energies), electrons, model.temperature)
    bounds = [ss.jensen_feynman(ensemble, *method) for method in METHODS]
    return [result.free_energy for result in (ss.exact(ensemble), ss.exact(free), *bounds)]


def parameters(model: ss.Model, electrons: int, reference: str) -> dict[str, np.ndarray]:
    return ss.jensen_feynman(ss.Ensemble(model, electrons), reference).parameters


def errors(rows: dict) -> dict:
    return {q: np.subtract(row[2:], row[0]) for q, row in rows.items()}


def show(title: str, headings: list[str], ours: dict, published: dict, places: int) -> None:
    width = places + 7
    print(f"\n{title}\n{'Q':9}" + "".join(f"{heading:>{width}}" for heading in headings))
    for q in ours:
        for name, row in ((f"{q:<3}ours", ours[q]), ("   paper", published[q])):
            print(f"{name:9}" + "".join(f"{value:z{width}.{places}f}" for value in row))


def draw(model: ss.Model, path: str) -> None:
    """The paper's two figures: θ/ε of reference B, for n = 3 and for n = 4."""
    counts = range(1, model.capacity)
    ratios = np.array([parameters(model, q, "B")["theta"] for q in counts]) / model.energies
    figure = Figure((9, 3.6), layout="constrained")
    for axes, shell in zip(figure.subplots(1, 2), "34", strict=True):
        members = [i for i, label in enumerate(model.labels) if label.startswith(shell)]
        for i, style in zip(members, ["-", "--", "x", "-.", "+"], strict=False):
            axes.plot(counts, ratios[:, i], style, label=model.labels[i])
        axes.set(xlabel="Q", ylabel=r"$\theta_i/\epsilon_i$", title=f"n = {shell}")
        axes.legend(frameon=False)
    figure.savefig(path, dpi=110)


def main(path: str = "paper.png") -> None:
    atom = ss.average_atom("Cu", temperature=100, density=8.96)
    model = atom.model("3s 3p 3d 4s 4p", energies="eigenvalue")
    print("Bound above the L shell:", *atom.labels[4:])
    ours = {q: free_energies(model, q) for q in FREE_ENERGIES}
    show("Free energy (eV)", ["Exact", "V = 0", *TITLES], ours, FREE_ENERGIES, 4)
    show("Error (eV)", TITLES, errors(ours), errors(FREE_ENERGIES), 4)
    exponents = {q: parameters(model, q, "D")["gamma"] for q in EXPONENTS}
    show("Exponent γ of reference D", list(model.labels), exponents, EXPONENTS, 3)
    draw(model, path)
    print(f"\nThe figures are in {path}.")


if __name__ == "__main__":
    main(*sys.argv[1:2])
