"""Short names for large values, so that keys on disk are quick to make."""

from collections.abc import Hashable

from gm.driver.cache.codec import to_json
from gm.recent import Recent
from gm.store import digest_of

_DIGESTS = Recent(1024)


def digest(value: Hashable, known: str | None = None) -> str:
    """Of its content. `known` is what this gave for it in an earlier process."""
    return _DIGESTS.get(value, lambda: known or digest_of(to_json(value)))
