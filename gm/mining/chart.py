"""A bar chart of a census, with the patterns drawn under their bars."""

import os
from cmath import rect
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import chain, permutations
from math import ceil, pi
from pathlib import Path
from typing import Any

from gm.errors import QueryError
from gm.extras import require
from gm.frontend.pattern.placement import extent, layout
from gm.io.output.destination import opened
from gm.plan.shape import BACKWARD, FORWARD, MUTUAL, Shape, members

_FORMATS = ("svg", "png", "pdf")
_BAR, _INK, _MUTUAL = "#2563eb", "#334155", "#c2410c"
_MOST_IN_A_ROW, _MOST_STRETCH = 21, 1.7
# Inches.
_SLOT, _BARS, _LEFT, _RIGHT, _TOP, _GAP = 0.7, 1.9, 0.85, 0.2, 0.55, 0.2
_DRAWING = 0.64 * _SLOT
_ARROWS = {FORWARD: "-|>", BACKWARD: "<|-", MUTUAL: "<|-|>"}


def chart_format(path: str | os.PathLike[str]) -> str:
    """Also says whether a chart can be drawn at all, which is good to know before a long count."""
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in _FORMATS:
        raise QueryError(
            f"cannot draw {os.fspath(path)}; use a name that ends in .svg, .png or .pdf"
        )
    require("matplotlib", "drawing a chart", extra="plot")
    return format


def write_chart(
    path: str | os.PathLike[str], bars: Sequence[tuple[Shape, int]], title: str, directed: bool
) -> None:
    format = chart_format(path)
    from matplotlib.figure import Figure

    rows = ceil(len(bars) / _MOST_IN_A_ROW)
    across = ceil(len(bars) / rows)
    span = max(across * _SLOT, 3.0)
    width, height = _LEFT + span + _RIGHT, _TOP + rows * (_BARS + _SLOT + _GAP)
    figure = Figure(figsize=(width, height))
    figure.suptitle(title, x=_LEFT / width, y=1 - 0.15 / height, ha="left", color=_INK)
    top = max(count for _, count in bars)
    for row in range(rows):
        part = bars[row * across :][:across]
        bottom = height - _TOP - row * (_BARS + _SLOT + _GAP) - _BARS
        above, below = (
            figure.add_axes((_LEFT / width, y / height, span / width, size / height))
            for y, size in ((bottom, _BARS), (bottom - _SLOT, _SLOT))
        )
        _draw_bars(above, [count for _, count in part], across, top)
        below.set(xlim=(0, span), ylim=(_SLOT, 0))
        below.set_axis_off()
        for i, (shape, _) in enumerate(part):
            _draw_pattern(below, shape, complex((i + 0.5) * span / across, _SLOT / 2), directed)
    with opened(path) as file:
        figure.savefig(file, format=format, dpi=130, facecolor="white")


def _draw_bars(axes: Any, counts: Sequence[int], across: int, top: int) -> None:
    drawn = axes.bar(
        range(len(counts)), [float(n) for n in counts], width=0.62, color=_BAR, zorder=2
    )
    axes.bar_label(drawn, [_short(n) for n in counts], fontsize=7.5, padding=2, color=_INK)
    # Counts span many orders of magnitude, and may be zero.
    axes.set_yscale("symlog", linthresh=1, linscale=0.4)
    axes.set(xlim=(-0.5, across - 0.5), ylim=(0, 2 * float(top + 1) ** 1.08), xticks=[])
    axes.yaxis.set_major_formatter(lambda value, _: _short(round(value)))
    axes.set_ylabel("count (log scale)", color=_INK, fontsize=9)
    axes.tick_params(labelsize=8, colors=_INK, length=0)
    axes.grid(axis="y", color="#e2e8f0", zorder=0)
    axes.spines[["top", "right", "left"]].set_visible(False)


def _short(count: int) -> str:
    if count < 10_000:
        return f"{count:,}"
    for power, suffix in enumerate("kMGT", 1):
        if count < 999.5 * 1000**power:
            return f"{count / 1000**power:.3g}{suffix}"
    return f"{float(count):.1e}"


def _draw_pattern(axes: Any, shape: Shape, centre: complex, directed: bool) -> None:
    edges = tuple((u, v) for u in range(len(shape)) for v in members(shape.joined[u]) if u < v)
    at = [centre + point * _DRAWING for point in _places(len(shape), edges, directed)]
    for u, v in edges:
        ends, states = [(at[w].real, at[w].imag) for w in (v, u)], shape.links[u][v].states
        if directed:
            colour = _MUTUAL if states == MUTUAL else _INK
            arrow = {"arrowstyle": _ARROWS[states], "color": colour, "lw": 0.8, "mutation_scale": 8}
            axes.annotate("", *ends, arrowprops=arrow | {"shrinkA": 2.5, "shrinkB": 2.5})
        else:
            axes.plot(*zip(*ends, strict=True), color=_INK, lw=0.8)
    axes.scatter([p.real for p in at], [p.imag for p in at], s=11, color=_INK, zorder=4)


@cache
def _places(size: int, edges: tuple[tuple[int, int], ...], directed: bool) -> list[complex]:
    """Points that fill a unit square around the origin, as so small a drawing must."""
    if directed or (len(edges) < size and max(Counter(chain(*edges)).values()) == 2):
        # Arrowheads need long lines, and a path is too thin when it is straight.
        corners = [rect(1, pi * (0.5 + (2 * i + 1) / size)) for i in range(size)]
        points = min(
            map(list, permutations(corners)),
            key=lambda at: round(sum(abs(at[u] - at[v]) for u, v in edges), 6),
        )
    else:
        points = layout(size, list(edges))
    span = extent(points)
    middle = complex(min(p.real for p in points), min(p.imag for p in points)) + span / 2
    least = max(span.real, span.imag) / _MOST_STRETCH
    width, height = max(span.real, least), max(span.imag, least)
    return [complex((p - middle).real / width, (p - middle).imag / height) for p in points]
