"""The speed-up over GraphMini on the paper's patterns."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from benchmarks.harness.inputs import PAPER
from benchmarks.harness.records import Row
from benchmarks.harness.suite import by_clock

_WIDTH = 0.42
_STYLE: Any = {"svg.hashsalt": "gm", "font.size": 10, "hatch.color": "white"}


def write_chart(path: Path, induced: Sequence[Row], edge_induced: Sequence[Row]) -> bool:
    """A panel for each graph. False if there is nothing to draw."""
    variants = ("vertex-induced", "#1f5fa8", induced), ("edge-induced", "#e08a1e", edge_induced)
    bars = [
        (row.case.rpartition(" ")[0], row.case.rpartition(" ")[2], side, figure)
        for side, (_, _, rows) in enumerate(variants)
        for row in rows
        if not row.problem and (figure := by_clock("GraphMini")(row)) and figure.low > 0
    ]
    if not bars:
        return False
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

    graphs, heights = list(dict.fromkeys(bar[0] for bar in bars)), [bar[3].low for bar in bars]
    with rc_context(_STYLE):
        picture = Figure(figsize=(10, 3.7), layout="constrained")
        axes = picture.subplots(1, len(graphs), sharey=True, squeeze=False)[0]
        for panel, graph in zip(axes, graphs, strict=True):
            panel.set(title=graph, yscale="log", xlim=(-0.6, len(PAPER) - 0.4))
            panel.set_ylim(min(1, 0.6 * min(heights)), 1.8 * max(*heights, 10))
            panel.set_xticks(range(len(PAPER)), PAPER)
            panel.yaxis.set_major_formatter("{x:,g}x")
            panel.tick_params(which="both", length=0)
            panel.tick_params(which="minor", labelleft=False)
            panel.grid(axis="y", color="#dddddd")
            panel.set_axisbelow(True)
            panel.spines[["top", "right", "left"]].set_visible(False)
        for graph, pattern, side, figure in bars:
            panel, place = axes[graphs.index(graph)], PAPER.index(pattern) + (side - 0.5) * _WIDTH
            hatch, colour = "" if figure.is_exact else "///", variants[side][1]
            bar = panel.bar(place, figure.low - 1, _WIDTH, bottom=1, color=colour, hatch=hatch)
            digits = 1 if figure.low < 10 else 0
            label = f"{figure.low:.{digits}f}" if figure.is_exact else f">{int(figure.low)}"
            panel.bar_label(bar, [label], padding=2, fontsize=8)
        keys = [Patch(color=colour, label=name) for name, colour, _ in variants]
        if not all(bar[3].is_exact for bar in bars):
            keys.append(Patch(facecolor="#777777", hatch="///", label="GraphMini was stopped"))
        picture.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False)
        picture.suptitle("A new pattern, compiling included: gm's speed-up over GraphMini")
        picture.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
    return True
