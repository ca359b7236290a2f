"""Pictures for the chapter on linear inverse problems."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter
from numpy.typing import ArrayLike

from osp_teach.arrays import Matrix, Sites, Vector
from osp_teach.display.theme import COLORS, count_axis, figure, mark_sensors, style


def rod_and_ellipse(sites: Vector, alpha: Vector, estimates: Matrix, covariance: Matrix) -> Figure:
    """Lines fitted to noisy readings at ``sites``, and their coefficients' error ellipse."""
    fig, (rod, plane) = figure(1, 2)
    ends = np.array([[1.0, -1.0], [1.0, 1.0]])
    rod.plot([-1, 1], ends @ estimates[:25].T, color=COLORS["sky"], linewidth=0.8)
    rod.plot([-1, 1], ends @ alpha, color="black", label="true")
    mark_sensors(rod, np.column_stack([sites, alpha[0] + alpha[1] * sites]), label="sensors")
    rod.set(xlabel="position $x$ (m)", ylabel="temperature (°C)", title="25 fitted lines")
    rod.set_ylim(alpha[0] - 12, alpha[0] + 12)
    rod.legend(loc="upper left")

    variances, U = np.linalg.eigh(covariance)
    angles = np.linspace(0, 2 * np.pi, 100)
    outline = 2 * U * np.sqrt(variances) @ [np.cos(angles), np.sin(angles)]
    plane.scatter(*(estimates - alpha).T, s=4, color=COLORS["sky"])
    plane.plot(*outline, color="black")
    plane.set(xlim=(-10, 10), ylim=(-10, 10), aspect="equal")
    plane.set(xlabel=r"error in $\alpha_1$ (°C)", ylabel=r"error in $\alpha_2$ (°C/m)")
    plane.set_title(f"MSE {variances.sum():.2f}, WCEV {variances[-1]:.2f}")
    return fig


def projection_step(Phi: Matrix, chosen: Sites, zeta: Vector) -> Figure:
    """Rows of a two-mode basis as arrows, the weakest direction, and each row's score."""
    fig, (plane, bars) = figure(1, 2)
    free = ~np.isin(np.arange(len(Phi)), chosen)
    winner = int(np.argmax(np.where(free, zeta, -np.inf)))
    colors = [COLORS["grey"] if is_free else "black" for is_free in free]
    colors[winner] = COLORS["blue"]
    for site, (row, color) in enumerate(zip(Phi, colors, strict=True)):
        plane.annotate("", tuple(row), (0, 0), arrowprops={"arrowstyle": "->", "color": color})
        x, y = row * (1 + 0.16 / np.linalg.norm(row))
        plane.text(x, y, str(site), ha="center", va="center", color=color)
    eigenvalues, U = np.linalg.eigh(Phi[list(chosen)].T @ Phi[list(chosen)])
    if len(chosen):
        plane.axline((0, 0), tuple(U[:, 0]), color=COLORS["red"], linestyle="--", linewidth=1.2)
        foot = U[:, 0] * (U[:, 0] @ Phi[winner])
        plane.plot(*np.column_stack([Phi[winner], foot]), color=COLORS["blue"], linestyle=":")
    reach = 1.25 * np.abs(Phi).max()
    plane.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    plane.set(xlabel="mode 1", ylabel="mode 2")
    plane.set_title(rf"$\lambda_1$ = {eigenvalues[1]:.2f}, $\lambda_2$ = {abs(eigenvalues[0]):.2f}")
    bars.bar(np.arange(len(Phi)), zeta * free, color=colors)
    bars.set(xlabel="site", ylabel=r"squared projection $\zeta$", title=f"Next: site {winner}")
    bars.set(xticks=range(len(Phi)), ylim=(0, 1.05 * np.sum(Phi**2, axis=1).max()))
    return fig


def log_axis(ax: Axes, label: str) -> None:
    """A logarithmic vertical axis with plain numbers on it."""
    ax.set(yscale="log", ylabel=label)
    low, high = ax.get_ylim()
    steps = (
        (1,) if high > 300 * low else (1, 2, 5) if high > 5 * low else (1, 1.5, 2, 2.5, 3, 4, 5, 7)
    )
    ax.yaxis.set_major_locator(LogLocator(subs=steps))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.yaxis.set_minor_locator(NullLocator())  # minor ticks would double the time to draw


def method_curves(counts: Sequence[int], panels: Mapping[str, Mapping[str, ArrayLike]]) -> Figure:
    """For each panel's label, a curve for each method against ``counts``, on a log scale."""
    fig, axes = figure(1, len(panels), height=3.6, squeeze=False)
    for ax, (label, curves) in zip(axes[0], panels.items(), strict=True):
        for method, values in curves.items():
            ax.plot(counts, values, **style(method, markersize=3.5, linewidth=1.3))
        log_axis(ax, label)
        count_axis(ax)
    fig.legend(handles=axes[0, 0].get_lines(), loc="outside upper center", ncols=3)
    return fig


def sorted_weights(ax: Axes, weights: Vector, n_kept: int, method: str) -> None:
    """Bars for ``weights`` from the largest down, with the first ``n_kept`` in colour."""
    ranked, edges = np.sort(weights)[::-1], np.arange(len(weights) + 1)
    ax.stairs(ranked, edges, fill=True, color="#c8c8c8")
    ax.stairs(ranked[:n_kept], edges[: n_kept + 1], fill=True, color=style(method)["color"])
    ax.set(xlabel="site, ranked by weight", ylabel="weight $w_i$")


def threshold(
    weights: Vector,
    tau: float,
    counts: Sequence[int],
    curves: Mapping[str, ArrayLike],
    target: float,
) -> Figure:
    """SparSenSe's ``weights`` cut at ``tau``, beside each method's MSE against ``counts``."""
    fig, (bars, errors) = figure(1, 2)
    n_kept = int(np.sum(weights >= tau))
    sorted_weights(bars, weights, n_kept, "SparSenSe")
    bars.axhline(tau, color="black", linewidth=1)
    bars.set_title(f"{n_kept} sensors kept")
    for method, values in curves.items():
        errors.plot(counts, values, **style(method, marker=""))
    errors.axhline(target, color="black", linestyle=":", label="required")
    errors.axvline(n_kept, color=COLORS["grey"], linewidth=0.8)
    log_axis(errors, "MSE")
    count_axis(errors)
    errors.set_xlim(0, counts[-1])
    errors.legend(loc="upper right", frameon=True, framealpha=1, edgecolor="white")
    return fig
