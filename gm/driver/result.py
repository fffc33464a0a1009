"""What a count reports."""

from dataclasses import dataclass

from gm.runtime.stats import Stats


@dataclass(frozen=True)
class Result:
    count: int
    backend: str
    plan_seconds: float
    compile_seconds: float
    run_seconds: float
    """All the work that depends on both the pattern and the graph."""
    stats: Stats
    backend_reason: str
    """Why that backend ran."""
    tier: str = ""
    """The code that ran: "interpreted", "quick" or "optimised", or several joined by commas."""
