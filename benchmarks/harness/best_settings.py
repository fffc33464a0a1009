"""The best setting of each peer for each count, kept so that a run need not search again."""

import json
from pathlib import Path

from benchmarks.harness.inputs import Ask


class BestSettings:
    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._known: dict[str, dict[str, str]] = {}
        if path and path.exists():
            self._known = json.loads(path.read_text())

    def of(self, peer: str, ask: Ask) -> str:
        return self._known.get(peer, {}).get(ask.full_title, "")

    def keep(self, peer: str, ask: Ask, setting: str) -> None:
        self._known.setdefault(peer, {})[ask.full_title] = setting
        if self._path:
            self._path.write_text(json.dumps(self._known, indent=1, sort_keys=True) + "\n")
