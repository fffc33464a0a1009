from math import comb

import gm
from gm.frontend.query import tuned
from gm.runtime import engine
from tests.using import complete


def test_a_count_that_overruns_its_estimate_starts_again_in_earnest(monkeypatch):
    monkeypatch.setattr(engine, "_PATIENCE_SECONDS", 0.01)
    clique = complete(30)
    query = tuned(gm.match(clique, "10-clique").using(backend="llvm", threads=1), interpreting=True)
    recovered, interpreted = query.run(), tuned(query, recovering=False).run()
    assert recovered.count == interpreted.count == comb(30, 10)
    assert recovered.stats.aux_bytes[0] > 0 == interpreted.stats.aux_bytes[0]
