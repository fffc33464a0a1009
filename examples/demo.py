"""Counts and lists patterns in the karate club and a generated graph, or in a file of yours."""

import sys

import gm

PATTERNS = ("triangle", "square", "diamond", "4-clique", "5-clique", "P3")
SECONDS_EACH = 20


def show(title: str, graph: gm.Graph) -> None:
    print(f"\n{title}\n{graph}\n")
    print(f"{'pattern':<10}{'induced matches':>20}{'run s':>9}   seconds on each thread")
    for pattern in PATTERNS:
        try:
            result = gm.match(graph, pattern).induced().using(timeout=SECONDS_EACH).run()
        except gm.Timeout:
            print(f"{pattern:<10}{f'over {SECONDS_EACH} s':>20}")
            continue
        threads = " ".join(f"{seconds:.3f}" for seconds in result.stats.thread_seconds[:8])
        print(f"{pattern:<10}{result.count:>20,}{result.run_seconds:>9.3f}   {threads}")
    print("\nThe first matches of a-b-c-a, c-tail:")
    for match in gm.match(graph, "a-b-c-a, c-tail").limit(3):
        print(f"  {match}")


def main() -> None:
    if len(sys.argv) > 1:
        show(sys.argv[1], gm.read(sys.argv[1]))
        return
    show("Zachary's karate club (W. W. Zachary, 1977)", gm.datasets.karate())
    show("A seeded power-law graph", gm.datasets.power_law(200_000, 2_000_000, seed=1))


if __name__ == "__main__":
    try:
        main()
    except ImportError as error:  # `make demo` installs only what it expects to need
        sys.exit(f"demo: {error}\nIn a clone, `make install` adds every library to .venv.")
    except gm.Error as error:
        sys.exit(f"demo: {error}")
