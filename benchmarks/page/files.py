"""Reading and writing files.

The edges are Graph500's, and the files are in the temporary folder. Our reading includes merging the repeats
and finding the direction, and a peer's includes building its graph. Every write ends with `fsync`. The
GraphML file is igraph's own. Each time is the best of three.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np

import kronbook as kb

from ..groups.files import synced
from ..measure import peer, race


def rows(options):
    igraph, networkit, arrow, csv = map(peer, ["igraph", "networkit", "pyarrow", "pyarrow.csv"])
    edges = kb.graph500(20).sample(rng=0).edges
    with TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        readers = {
            "NetworKit": (5, lambda: networkit.graphio.EdgeListReader(" ", 0, directed=True).read(str(path))),
            "NetworkX": (1, lambda: nx.read_edgelist(path, nodetype=int, create_using=nx.DiGraph)),
        }
        for who, (millions, theirs) in readers.items():
            with path.open("wb") as file:  # an open file gets no sidecar, so this is anybody's edge list
                kb.write(kb.Graph(edges[: millions * 10**6], 2**20), file, format="el")
            yield race(f"read a list of {millions} M edges", lambda: kb.read(path), who, theirs)

        igraph.Graph(2**16, kb.graph500(16).sample(rng=0).edges[: 10**6].tolist(), True).write(
            markup := str(Path(folder, "edges.graphml"))
        )
        yield race("read GraphML, 1 M edges", lambda: kb.read(markup), "igraph", lambda: igraph.read(markup))

        graph = kb.Graph(edges[: 10**7], 2**20)
        table = arrow.table(list(np.ascontiguousarray(graph.edges.T)), ["source", "target"])
        yield race(
            "write 10 M edges as CSV",
            lambda: kb.write(graph, Path(folder, "ours.csv")),
            "PyArrow",
            lambda: synced(Path(folder, "theirs.csv"), lambda file: csv.write_csv(table, file)),
        )
