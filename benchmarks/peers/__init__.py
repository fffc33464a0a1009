"""Other pattern matchers behind one interface, each in a child process with a time limit.

with Peer(IGraph(), edges) as peer:
    outcome = peer.count("011101110", induced=False, limit=10)
"""

from benchmarks.peers.adapter import Adapter, Job
from benchmarks.peers.graphmini import GraphMini
from benchmarks.peers.graphset import GraphSet
from benchmarks.peers.igraph import IGraph, IGraphCensus
from benchmarks.peers.inputs import Network
from benchmarks.peers.networkx import NetworkX
from benchmarks.peers.orca import Orca
from benchmarks.peers.peer import Outcome, Peer, Status
from benchmarks.peers.rustworkx import Rustworkx
from benchmarks.peers.scope import Scope

__all__ = [
    "Adapter",
    "GraphMini",
    "GraphSet",
    "IGraph",
    "IGraphCensus",
    "Job",
    "Network",
    "NetworkX",
    "Orca",
    "Outcome",
    "Peer",
    "Rustworkx",
    "Scope",
    "Status",
]
