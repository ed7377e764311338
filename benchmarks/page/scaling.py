"""A twin at a hundred times the size.

The ratios are the twin's figure over the real network's, for one seed. The rate is that of a stream which
is not written, as the best of two. The memory is the peak of a process that loads the model and streams it.
A stream holds one district for each thread, whatever its size.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import kronbook as kb

from ..measure import peak_bytes, seconds
from ..networks import networks


def patterns(graph):
    return {
        "mean degree": len(graph.edges) / graph.n,
        "clustering": kb.triangles(graph).mean_clustering,
        "top degree": kb.degrees(graph).max,
    }


def rows(options):
    for name, real in networks("python-imports as-routeviews ca-grqc facebook email-eu-core").items():
        model = kb.fit_nested(real, rng=0).model.scaled(100 * real.n)
        before, after = patterns(real), patterns(twin := model.sample(rng=0))
        took = seconds(lambda model=model: sum(map(len, model.stream(rng=0))), 2)
        with TemporaryDirectory() as folder:
            model.save(path := str(Path(folder, "model.json")))
            peak = peak_bytes(f"sum(map(len, kb.load_model({path!r}).stream(rng=0)))")[1]
        ratios = {what: f"{after[what] / before[what]:.2f} ×" for what in before}
        costs = {"M edges/s": f"{len(twin.edges) / took / 1e6:.1f}", "memory": f"{peak / 1e6:.0f} MB"}
        yield {"network": name} | ratios | costs
