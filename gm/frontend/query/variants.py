"""The variants of a query that a comparison runs."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from gm.errors import QueryError
from gm.frontend.query.query import Query, question_of, tuned
from gm.kernels.registry import KernelSet, kernel_set
from gm.kernels.techniques import counterpart

Named = Mapping[str, Mapping[str, Any]]
"""Options of `Query.using`, by the name of the variant."""
Variants = str | Named | Iterable[str | Named]

_PAPER = {"bitsets": False, "algebra": False, "kernels": "scalar"}
VARIANTS: Named = {
    "default": {},
    "no algebra": {"algebra": False},
    "no bitsets": {"algebra": False, "bitsets": False},
    "Online+N": _PAPER,
    "Base": _PAPER | {"aux": "none", "nested": False},
}


class Variant(NamedTuple):
    name: str
    query: Query
    like: KernelSet
    """The set whose conditions it runs under: its own, or the one that it is a control for."""

    @property
    def kernels(self) -> KernelSet:
        return kernel_set(question_of(self.query).options.kernels)


def variants_of(
    query: Query, variants: Variants | None, kernels: Iterable[str] | None
) -> list[Variant]:
    """Each variant as it is, and then with each of the kernel sets."""
    sets = [kernel_set(name) for name in names_in(() if kernels is None else kernels, "kernels")]
    if variants is None:
        variants = "default" if sets else VARIANTS
    query, made = query.using(kernels=None) if sets else query, []
    for name, options in named_options(variants):
        varied = query.using(**{**options, "backend": "auto", "checkpoint": None})
        made.append(_like(name, varied, kernel_set(question_of(varied).options.kernels)))
        prefix = "" if name == "default" else f"{name}, "
        for each in sets:
            made.append(_like(prefix + each.name, varied.using(kernels=each.name), each))
            if each.custom:
                control = varied.using(kernels=counterpart(each).kernels)
                made.append(_like(f"{prefix}like {each.name}", control, each))
    names = [variant.name for variant in made]
    if twice := [name for name in names if names.count(name) > 1]:
        raise QueryError(f"two variants are named {twice[0]!r}; drop or rename one")
    return made


def names_in(given: object, argument: str) -> list[str]:
    names = _listed(given)
    if not all(isinstance(name, str) for name in names):
        raise QueryError(f"{argument} takes a name or a list of names, not {given!r:.60}")
    return list(dict.fromkeys(names))


def named_options(variants: object) -> Iterator[tuple[str, Mapping[str, Any]]]:
    for each in [variants] if isinstance(variants, Mapping) else _listed(variants):
        if isinstance(each, str):
            yield _built_in(each)
        elif isinstance(each, Mapping) and all(isinstance(v, Mapping) for v in each.values()):
            yield from each.items()
        else:
            raise QueryError(
                'variants names built-in ones, as in ["Base"], or maps names to options, as in '
                f'{{"plain": {{"aux": "none"}}}}; not {each!r:.60}'
            )


def _listed(given: object) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _built_in(wanted: str) -> tuple[str, Mapping[str, Any]]:
    for name, options in VARIANTS.items():
        if name.lower() == wanted.lower().replace("-", " "):
            return name, options
    raise QueryError(f"unknown variant {wanted!r:.60}; choose from {', '.join(VARIANTS)}")


def _like(name: str, query: Query, kernels: KernelSet) -> Variant:
    """With its switches set outright, a query has no note to give: the table says what is off."""
    return Variant(name, tuned(query, **counterpart(kernels).switches), kernels)
