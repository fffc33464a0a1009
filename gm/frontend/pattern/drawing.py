"""Draws a pattern as SVG. Points are complex numbers, in pixels."""

from collections.abc import Iterator
from html import escape
from itertools import combinations
from unicodedata import east_asian_width

from gm.frontend.pattern.constraints import Constraint, Labels
from gm.frontend.pattern.placement import extent, layout, unit
from gm.frontend.pattern.spec import Spec, labels_text
from gm.frozen import frozen

_INK, _FORBIDDEN, _PLAIN_FILL = "#334155", "#c2410c", "#f1f5f9"
_LABEL_FILLS = (
    "#bfdbfe", "#fde68a", "#bbf7d0", "#fbcfe8", "#ddd6fe", "#fed7aa", "#a5f3fc", "#d9f99d",
)  # fmt: skip
_NAME_SIZE, _LABEL_SIZE = 13, 11
_LONGEST_CAPTION = 16
_RADIUS, _SPACING, _BEND, _MARGIN, _ARROW = 14, 68, 26, 10, 9
_WIDEST = 720


@frozen
class _Node:
    centre: complex
    radii: complex

    def rim(self, towards: complex) -> complex:
        way = unit(towards - self.centre)
        reach = abs(complex(way.real / self.radii.real, way.imag / self.radii.imag))
        return self.centre + way / reach


def to_svg(spec: Spec) -> str:
    nodes = _nodes(spec)
    strokes = [
        _stroke(constraint, nodes, bend=i - (len(said) - 1) / 2)
        for said in spec.by_pair().values()
        for i, constraint in enumerate(said)
    ]
    body = [
        *(part for stroke in strokes for part in stroke.line()),
        *(part for stroke in strokes for part in stroke.caption()),
        *_vertices(spec, nodes),
    ]
    boxes = [(node.centre, node.radii) for node in nodes]
    boxes += [(stroke.middle, stroke.radii) for stroke in strokes]
    return _document(body, [at + sign * radii for at, radii in boxes for sign in (1, -1)] or [0j])


def _nodes(spec: Spec) -> list[_Node]:
    edges = sorted({c.pair for c in spec.constraints if c.kind.joins})
    non_edges = sorted({c.pair for c in spec.constraints} - set(edges))
    points = layout(len(spec.vertices), edges, non_edges)
    radii = [_radii(name, labels) for name, labels in zip(spec.vertices, spec.labels, strict=True)]
    # Spread out until each line has room for its arrowheads and its label.
    room = {
        pair: 3 * _ARROW + max(_width(labels_text(c.labels), _LABEL_SIZE) for c in said)
        for pair, said in spec.by_pair().items()
    }
    needs = [
        (radii[u].real + radii[v].real + _MARGIN + room.get((u, v), 0)) / abs(points[u] - points[v])
        for u, v in combinations(range(len(points)), 2)
    ]
    scale = max([_SPACING, *needs])
    return [_Node(point * scale, radius) for point, radius in zip(points, radii, strict=True)]


def _radii(name: str, labels: Labels) -> complex:
    half_width = max(_width(name, _NAME_SIZE), _width(labels_text(labels), _LABEL_SIZE)) / 2
    if labels:
        return complex(max(1.2 * half_width + 5, _RADIUS + 5), _RADIUS + 5)
    return complex(max(half_width + 5, _RADIUS), _RADIUS)


def _vertices(spec: Spec, nodes: list[_Node]) -> Iterator[str]:
    kinds = sorted(set(spec.labels) - {()})
    # One colour for two labels would suggest that they are the same.
    fills = dict(zip(kinds, _LABEL_FILLS, strict=False)) if len(kinds) <= len(_LABEL_FILLS) else {}
    for name, labels, node in zip(spec.vertices, spec.labels, nodes, strict=True):
        fill = fills.get(labels, _PLAIN_FILL)
        at, radii = node.centre, node.radii
        yield (
            f'<ellipse cx="{at.real:.1f}" cy="{at.imag:.1f}" rx="{radii.real:.1f}" '
            f'ry="{radii.imag:.1f}" fill="{fill}" stroke="{_INK}" stroke-width="1.5"/>'
        )
        yield _text(name, at - 6j if labels else at, _NAME_SIZE)
        if labels:
            yield _text(labels_text(labels), at + 7j, _LABEL_SIZE)


@frozen
class _Stroke:
    """A constraint as a quadratic curve."""

    constraint: Constraint
    start: complex
    control: complex
    end: complex

    @property
    def middle(self) -> complex:
        return (self.start + 2 * self.control + self.end) / 4

    @property
    def radii(self) -> complex:
        """Half the size of the caption."""
        return complex(_width(labels_text(self.constraint.labels), _LABEL_SIZE) / 2 + 2, 7)

    def line(self) -> Iterator[str]:
        kind, way = self.constraint.kind, unit(self.end - self.control)
        colour = _INK if kind.joins else _FORBIDDEN
        end = self.end - _ARROW * way if kind.directed else self.end
        yield _path(f"M{_xy(self.start)} Q{_xy(self.control)} {_xy(end)}", colour, not kind.joins)
        if kind.directed:
            corners = " ".join(map(_xy, (self.end, end + 4j * way, end - 4j * way)))
            yield f'<polygon points="{corners}" fill="{colour}"/>'

    def caption(self) -> Iterator[str]:
        """A label, or a cross on what is forbidden, over a patch that hides the line."""
        at, labels = self.middle, self.constraint.labels
        if labels:
            yield _patch(at - self.radii, 2 * self.radii)
            yield _text(labels_text(labels), at, _LABEL_SIZE)
        elif not self.constraint.kind.joins:
            arm = (4 + 4j) * unit(self.end - self.start)
            yield _patch(at - (6 + 6j), 12 + 12j)
            yield _path(
                " ".join(f"M{_xy(at - a)} L{_xy(at + a)}" for a in (arm, arm * 1j)), _FORBIDDEN
            )


def _stroke(constraint: Constraint, nodes: list[_Node], bend: float) -> _Stroke:
    """`bend` keeps apart the lines between one pair of vertices."""
    low, high = (nodes[v].centre for v in constraint.pair)
    across = 1j * unit(high - low)
    caption = _width(labels_text(constraint.labels), _LABEL_SIZE) * abs(across.real)
    control = (low + high) / 2 + bend * across * (
        _BEND + 1.6 * caption + 8 * bool(constraint.labels)
    )
    start, end = nodes[constraint.u].rim(control), nodes[constraint.v].rim(control)
    return _Stroke(constraint, start, control if bend else (start + end) / 2, end)


def _document(body: list[str], corners: list[complex]) -> str:
    margin = complex(_MARGIN, _MARGIN)
    origin = complex(min(p.real for p in corners), min(p.imag for p in corners)) - margin
    size = extent(corners) + 2 * margin
    shown = size * min(1, _WIDEST / max(size.real, size.imag))
    header = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{shown.real:.0f}" '
        f'height="{shown.imag:.0f}" viewBox="{_xy(origin)} {_xy(size)}" '
        'font-family="sans-serif" text-anchor="middle">'
    )
    # The white card keeps the drawing legible in a dark notebook.
    return "\n".join([header, _patch(origin, size), *body, "</svg>"])


def _xy(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"


def _path(commands: str, colour: str, dashed: bool = False) -> str:
    dashes = ' stroke-dasharray="4 3"' if dashed else ""
    return f'<path d="{commands}" fill="none" stroke="{colour}" stroke-width="1.5"{dashes}/>'


def _patch(corner: complex, size: complex) -> str:
    return (
        f'<rect x="{corner.real:.1f}" y="{corner.imag:.1f}" width="{size.real:.1f}" '
        f'height="{size.imag:.1f}" rx="6" fill="white"/>'
    )


def _text(text: str, centre: complex, size: int) -> str:
    """The only way for a user's text into the drawing. A caption cut short has a tooltip."""
    caption = _caption(text)
    tooltip = "" if caption == text else f"<title>{escape(text)}</title>"
    return (
        f'<text x="{centre.real:.1f}" y="{centre.imag + 0.35 * size:.1f}" font-size="{size}" '
        f'fill="#0f172a">{escape(caption)}{tooltip}</text>'
    )


def _caption(text: str) -> str:
    return text if len(text) <= _LONGEST_CAPTION else text[: _LONGEST_CAPTION - 1] + "…"


def _width(text: str, size: int) -> float:
    """An estimate, as the font is the viewer's choice."""
    return size * sum(1 if east_asian_width(c) in "WF" else 0.62 for c in _caption(text))
