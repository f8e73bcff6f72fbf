"""A design's margins against its plies, and the plies as they are stacked."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FormatStrFormatter, MaxNLocator, NullLocator

from fracture.assessment.wording import Fields
from fracture.core.figures import COLOURS, GREY, RED, new_figure
from fracture.sizing.wording import REQUIREMENTS

_TICKS = (-1, -0.5, 0, 0.5, 1, 2, 5, 10)
_MOST = 12.0


def margins_figure(fields: Fields) -> Figure:
    """The trials' margins as dots, and the search's interpolation for the chosen outline."""
    figure, (axes,) = new_figure(size=(10.0, 4.6))
    patch, trend = fields["patch"], fields["trend"]
    per_n = patch["plies"] / patch["n"]
    plies = dict(zip(trend["n"], trend["plies"], strict=True))
    done = [entry for entry in fields["tried"] if not entry["error"]]
    accuracy = done[-1]["accuracy"]  # the search ends at the case's
    alike = [
        entry["accuracy"] == accuracy
        and all(abs(value - patch[k]) < 1e-6 for k, value in entry["patch"].items() if k != "n")
        for entry in done
    ]
    hidden = []
    for name, margins in trend["margins"].items():
        dashed, place = divmod(list(REQUIREMENTS).index(name), len(COLOURS))
        colour, line = COLOURS[place], "--" if dashed else "-"
        if min(margins) > _MOST:
            hidden.append(REQUIREMENTS[name].lower())
            continue
        governs = name == fields["governs"]
        label = REQUIREMENTS[name] + " (governs)" * governs
        axes.plot(trend["plies"], margins, line, c=colour, lw=2.4 if governs else 1.2, label=label)
        for entry, same in zip(done, alike, strict=True):
            at = plies[entry["patch"]["n"]], np.array(entry["margins"].get(name), float)
            axes.plot(*at, "o", c=colour, ms=5 if same else 4, mfc=colour if same else "white")
    axes.set_yscale("symlog", linthresh=1, linscale=1.5)
    low, high = axes.dataLim.intervaly
    axes.set_ylim(max(min(low, 0) - 0.15, -1.05), min(max(high, 0.3) * 1.15, _MOST))
    axes.yaxis.set(major_locator=FixedLocator(_TICKS), major_formatter=FormatStrFormatter("%g"))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if per_n > 1:
        axes.set_xticks(trend["plies"])
    axes.axhspan(-2, 0, color=RED, alpha=0.07, linewidth=0)
    axes.axhline(0, color="k", linewidth=0.8)
    chosen = "Chosen" if fields["feasible"] else "Nearest"
    axes.axvline(patch["plies"], color=GREY, linestyle=":", linewidth=1.2, label=chosen)
    axes.set(xlabel="Plies", ylabel="Margin: below 0 fails")
    if hidden:
        axes.set_title(f"Above {_MOST:g}: {'; '.join(hidden)}", size="small", c=GREY, loc="left")
    lines, labels = axes.get_legend_handles_labels()
    dots = {"Tried": GREY} | (
        {} if all(alike) else {"Tried at draft, or with other sizes": "white"}
    )
    lines += [Line2D([], [], c=GREY, marker="o", ls="", ms=4, mfc=face) for face in dots.values()]
    figure.legend(lines, [*labels, *dots], loc="outside right upper", frameon=False)
    return figure


def stack_figure(fields: Fields) -> Figure:
    """A section along the length, with the thickness to a scale of its own."""
    figure, (axes,) = new_figure(size=(10.0, 1.4 + 0.1 * min(len(fields["plies"]), 24)))
    angles = dict(zip(dict.fromkeys(ply["angle"] for ply in fields["plies"]), cycle(COLOURS)))
    for angle, colour in angles.items():
        own = [ply for ply in fields["plies"] if ply["angle"] == angle]
        numbers, lengths = np.array([(ply["ply"], ply["length"]) for ply in own]).T
        axes.barh(numbers, lengths, 0.85, -lengths / 2, color=colour, label=f"{angle:g}°")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="Along the patch's length [mm]", ylabel="Ply")
    axes.set_ylim(0.5, len(fields["plies"]) + 0.5)
    axes.set_xlim(*np.multiply([-0.53, 0.53], fields["plies"][0]["length"]))
    figure.legend(title="Fibres", loc="outside right upper", frameon=False)
    return figure
