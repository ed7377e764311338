"""KronFit.

Both fit a 2×2 initiator to the same arcs with their defaults, and each is timed once. SNAP uses one core, and
its time includes reading the file. The published log-likelihood is from Table 4 of Leskovec et al. (2010),
and higher is better. `--snap PATH` names a `kronfit` program that you have built from SNAP.
"""

import kronbook as kb

from ..groups.kronfit import TABLE_4, snap_seconds, timed_fit
from ..measure import MissingPeer, side_by_side


def rows(options):
    if not options.snap:
        raise MissingPeer("it needs --snap")
    for name in "as-routeviews", "gnutella25", "ca-grqc":
        timed_fit(graph := kb.datasets.load(name, directed=True))  # compiles
        fit, took = timed_fit(graph)
        likelihoods = {"our log-likelihood": f"{fit.log_likelihood:,.0f}", "published": f"{TABLE_4[name]:,}"}
        yield side_by_side(name, took, "SNAP", snap_seconds(options.snap, graph)) | likelihoods
