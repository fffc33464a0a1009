"""The one cost model: statistics of a graph, cardinalities, prices and thresholds."""
