"""Figures of the results. Each function returns one, and none touches pyplot's global state."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from supershell.errors import InputError
from supershell.model.orbitals import LETTERS, parse_orbital
from supershell.units import HARTREE

if TYPE_CHECKING:
    import xarray as xr

    from supershell.atom.average import AverageAtom
    from supershell.canonical.comparison import Comparison
    from supershell.canonical.result import Result
    from supershell.plasma.distribution import ChargeStates

_FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")
_MARKERS = "os^vDPX*"
_MOST_LABELS = 25


def check_format(path: Path) -> None:
    """Refuse a file name that does not say which kind of picture to write."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"The plot {str(path)!r} needs a name that ends in {', '.join(_FORMATS)}.")


def plot_charge_states(ions: "ChargeStates") -> Figure:
    """The fractions with their bounds, beside those of reference A."""
    figure = Figure((6.0, 3.9), layout="constrained")
    axes = figure.subplots()
    plain = ions.reference_a_fractions
    seen = np.flatnonzero(np.maximum(ions.fraction_bounds[:, 1], plain) > 1e-3)
    shown = slice(max(seen[0] - 1, 0), seen[-1] + 2)
    charges, fractions = ions.charges[shown], ions.fractions[shown]
    reach = np.abs(ions.fraction_bounds[shown].T - fractions)
    axes.bar(
        charges, fractions, 0.75, color="#7fb2d9", label=f"Fractions: mean {ions.mean_charge:.2f}"
    )
    axes.errorbar(charges, fractions, reach, fmt="none", color="black", capsize=3, label="Bounds")
    label = f"Reference A: mean {plain @ ions.charges:.2f}"
    axes.plot(charges, plain[shown], "o--", color="#c44e00", lw=1, ms=4, label=label)
    title = f"kT = {ions.temperature:g} eV, μ = {ions.chemical_potential:g} eV"
    if ions.atom is not None:
        label = f"Average atom: {ions.atom.mean_charge:.2f}"
        axes.axvline(ions.atom.mean_charge, ymax=0.82, color="0.3", ls=":", label=label)
        title = ions.atom._conditions
    axes.set(xlabel="Charge of the ion", ylabel="Fraction", title=title)
    axes.set_ylim(0, 1.3 * max(ions.fraction_bounds[:, 1].max(), plain.max()))
    ticks = charges[:: len(charges) // 13 + 1]
    axes.set_xticks(ticks, [f"{z}\n{ions.spectra[z].split()[-1]}" for z in ticks], fontsize=8)
    axes.legend(frameon=False, ncols=2, fontsize=9, loc="upper center")
    return figure


def plot_atom(atom: "AverageAtom") -> Figure:
    """The potential, the electron densities and the levels."""
    figure = Figure((11.5, 3.8), layout="constrained")
    potential, density, levels = figure.subplots(1, 3)
    figure.suptitle(atom._conditions)
    r = atom.radii
    span = (min(1e-2 / atom.atomic_number, atom.radius / 100), atom.radius)
    potential.plot(r, -r * atom.potential / HARTREE)
    potential.set(
        xscale="log", xlim=span, xlabel="r (bohr)", ylabel="Potential, as −r V(r) (Ha bohr)"
    )
    for values, label in ((atom.bound_density, "In the levels"), (atom.free_density, "Free")):
        density.plot(r, 4 * np.pi * r**3 * values, label=label)
    density.set(xscale="log", xlim=span, xlabel="r (bohr)", ylabel="Electrons per ln r, 4π r³ n(r)")
    density.legend(frameon=False)

    angular = np.array([orbital.l for orbital in map(parse_orbital, atom.labels) if orbital], int)
    filling = atom.occupations / atom.degeneracies
    marks = levels.scatter(
        angular, atom.energies, 250, filling, "_", vmin=0, vmax=1, cmap="copper_r"
    )
    levels.axhline(atom.chemical_potential, color="C0", ls="--", lw=1, label="Chemical potential")
    shallowest = max(np.abs(atom.energies).min(initial=10.0), 0.1)
    levels.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(shallowest)))
    marked = [*atom.energies, atom.chemical_potential, -1.0]
    levels.set_ylim(3 * min(marked), max(3 * max(marked), 0))
    levels.set_xticks(range(angular.max(initial=0) + 1), LETTERS[: angular.max(initial=0) + 1])
    levels.set(
        xlabel="Angular momentum", ylabel="Energy (eV)", xlim=(-0.6, angular.max(initial=0) + 0.6)
    )
    levels.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), borderaxespad=0)
    figure.colorbar(marks, label="Fraction filled")
    return figure


def plot_populations(result: "Result") -> Figure:
    """The populations with their spread, and their correlations."""
    figure = Figure((10.5, 4.4), layout="constrained")
    bars, matrix = figure.subplots(1, 2)
    ensemble = result.ensemble
    labels, places = ensemble.model.labels, np.arange(len(result.populations))
    figure.suptitle(_literal(f"Q = {ensemble}"[:90] + f", kT = {ensemble.temperature:g} eV"))
    spread = np.sqrt(result.covariance.diagonal().clip(0))
    bars.bar(places, result.populations, color="#7fb2d9", yerr=spread, error_kw={"lw": 0.8})
    bars.set(ylabel="Population ± standard deviation", ylim=(0, None))

    varies = np.where(spread > 1e-6, spread, np.nan)
    correlation = result.covariance / np.outer(varies, varies)
    np.fill_diagonal(correlation, np.nan)
    limit = np.abs(np.nan_to_num(correlation)).max() or 1.0
    colours = colormaps["RdBu_r"].with_extremes(bad="0.6")
    image = matrix.imshow(correlation, cmap=colours, vmin=-limit, vmax=limit)
    figure.colorbar(image, label="Correlation of two populations")
    ticks = places[:: (len(places) - 1) // _MOST_LABELS + 1]
    names = [_literal(labels[i]) for i in ticks]
    for axes in (bars, matrix):
        axes.set_xticks(ticks, names, rotation=90, fontsize=8)
    matrix.set_yticks(ticks, names, fontsize=8)
    return figure


def plot_comparison(rows: Sequence["Comparison"]) -> Figure:
    """θ/ε against Q for the inner and the outer orbitals, as in the paper; and each error."""
    from supershell.canonical.comparison import TITLES

    figure = Figure((12.5, 4.0), layout="constrained")
    inner, outer, errors = figure.subplots(1, 3)
    rows = sorted(rows, key=lambda row: row.ensemble.electrons)
    model, counts = rows[0].ensemble.model, np.array([row.ensemble.electrons for row in rows])
    repeated = len(set(counts.tolist())) < len(rows)  # Superconfigurations then get a place each.
    counts = np.arange(len(rows)) if repeated else counts
    figure.suptitle(f"kT = {rows[0].ensemble.temperature:g} eV")
    ratios = np.array([row.theta for row in rows]) / np.where(
        model.energies, model.energies, np.nan
    )
    # With a single configuration there is nothing to minimise, and θ means nothing.
    ratios[[row.ensemble.configurations == 1 for row in rows]] = np.nan
    deep = model.energies <= np.median(model.energies)
    shells = np.array([getattr(parse_orbital(label), "n", 0) for label in model.labels])
    if 0 < shells.min() < shells.max():
        deep = shells <= min(np.median(shells[deep]), shells.max() - 1)
    for axes, chosen, title in ((inner, deep, "Inner orbitals"), (outer, ~deep, "Outer orbitals")):
        _curves(axes, counts, ratios[:, chosen], np.array(model.labels)[chosen].tolist())
        axes.set(ylabel=r"$\theta_i/\epsilon_i$, reference B", title=title)

    gaps = np.array([[row.errors.get(key, np.nan) for key in TITLES] for row in rows])
    gaps[~(gaps > 1e-11 * rows[0].ensemble.temperature)] = np.nan
    _curves(errors, counts, gaps, list(TITLES.values()))
    truth = "exact" if all(row.exact is not None for row in rows) else "best upper bound"
    errors.set(ylabel=f"F − {truth} (eV)", title="Errors")
    if np.isfinite(gaps).any():
        errors.set_yscale("log")
    for axes in (inner, outer, errors):
        axes.set(xlabel="Q", xlim=(counts[0] - 1, counts[-1] + 1))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        if repeated:
            names = [_literal(textwrap.shorten(str(row.ensemble), 40)) for row in rows]
            axes.set_xticks(counts, names, rotation=20, ha="right", fontsize=7)
    return figure


def plot_table(table: "xr.Dataset") -> Figure:
    """The map of the mean charge, and the fractions along an isochore or the one isotherm."""
    figure = Figure((11.0, 4.2), layout="constrained")
    plane, curves = figure.subplots(1, 2)
    table = table.sortby(["temperature", "density"])
    temperatures, densities = table["temperature"].values, table["density"].values
    charges = table["mean_charge"].transpose("density", "temperature").values
    mesh = plane.pcolormesh(_edges(temperatures), _edges(densities), charges, rasterized=True)
    figure.colorbar(mesh, label="Mean charge")
    plane.set(xscale="log", yscale="log", xlabel="kT (eV)", ylabel="Density (g/cm³)")
    plane.set_title(table.attrs["element"])

    if len(temperatures) > 1:
        x, cut = temperatures, table.isel(density=len(densities) // 2)
        plane.axhline(float(cut["density"]), color="white", ls=":", lw=1)
        curves.set(xlabel="kT (eV)", title=f"At {float(cut['density']):.4g} g/cm³")
    else:
        x, cut = densities, table.isel(temperature=0)
        curves.set(xlabel="Density (g/cm³)", title=f"At {temperatures[0]:.4g} eV")
    fractions = cut["fractions"].transpose(..., "charge").values
    for charge in np.flatnonzero(np.nan_to_num(fractions).max(axis=0) > 0.02):
        curve = fractions[:, charge]
        (line,) = curves.plot(x, curve, ".-", lw=1, ms=3)
        peak = int(np.nanargmax(curve))
        place = x[peak], curve[peak] + 0.01
        curves.annotate(f"{charge}+", place, color=line.get_color(), ha="center", fontsize=7)
    curves.set(xscale="log", ylim=(0, 1.07), ylabel="Fraction")
    return figure


def _curves(axes: Axes, x: np.ndarray, columns: np.ndarray, labels: Sequence[str]) -> None:
    """A line for each column. Where they are many, the colour runs in order, and few are named."""
    many = len(labels) > len(_MARKERS)
    lines = [
        axes.plot(
            x,
            column,
            marker="." if many else _MARKERS[i],
            color=colormaps["viridis"](i / len(labels)) if many else f"C{i}",
            lw=1,
            ms=4,
            fillstyle="none",
        )[0]
        for i, column in enumerate(columns.T)
    ]
    if labels:
        named = range(0, len(labels), (len(labels) - 1) // len(_MARKERS) + 1)
        names = [_literal(labels[i]) for i in named]
        axes.legend([lines[i] for i in named], names, frameon=False, fontsize=8)


def _edges(centres: np.ndarray) -> np.ndarray:
    """The edges of cells about points on a logarithmic axis."""
    logs = np.log(centres)
    steps = np.diff(logs) if len(logs) > 1 else np.ones(1)
    return np.exp(
        [logs[0] - steps[0] / 2, *(logs[:-1] + np.diff(logs) / 2), logs[-1] + steps[-1] / 2]
    )


def _literal(text: str) -> str:
    """Text that Matplotlib will not read as mathematics."""
    return text.replace("$", r"\$")
