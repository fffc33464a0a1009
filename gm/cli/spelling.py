"""The library's messages name options as Python does. The command shows them as its flags."""

import re

_NAMES = (
    "backend|cluster|columns|comments|delimiter|directed|edge_label|encoding|format|header|kernels"
    "|labels?|memory_limit|text_ids|threads|timeout|checkpoint|bitsets"
)
_VALUE = r"""True|False|\([^()]*\)|\[[^][]*\]|'[^']*'|"[^"]*"|"""
# An option stands between blanks; in quotes, or as part of a path, it is the user's text.
_OPTION = re.compile(
    rf"(?<![^\s(])'[^']*'|(?<![^\s(])({_NAMES})=({_VALUE})(?: \(--[a-z-]+\))?(?=[\s,;)]|$)"
)
_SUBJECT = re.compile(rf"^({_NAMES}|k)(?= must be )")


def as_flags(message: str) -> str:
    message = _SUBJECT.sub(lambda found: _flag(found[1]), message)
    return _OPTION.sub(lambda found: _given(*found.groups()) if found[1] else found[0], message)


def _flag(name: str) -> str:
    return f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"


def _given(name: str, value: str) -> str:
    if value in ("True", ""):
        return _flag(name)
    if value == "False":
        return _flag(f"no-{name}")
    if value[0] in "([":
        value = value[1:-1].replace(", ", ",")
    return f"{_flag(name)} {value}"
