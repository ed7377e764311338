"""Twins of logs.

A distance is `times, overall` of `compare`, as the mean over three seeds. Motifs are the three-event motifs
within an hour, counted by Raphtory if it is installed. Speeds are of streams of about ten million events.
"""

import json

import numpy as np
import pandas as pd

import kronbook as kb
from kronbook.core.graph import one_mode_edges

from ..logs import logs
from ..measure import MissingPeer, Row, peak_bytes, peer, seconds, uniform_rate


def motifs(log):
    raphtory, (source, target) = peer("raphtory"), one_mode_edges(log).T.astype(np.int64)
    events = pd.DataFrame({"source": source, "target": target, "time": log.times.astype(np.int64)})
    (graph := raphtory.Graph()).load_edges(events, time="time", src="source", dst="target")
    return sum(raphtory.algorithms.global_temporal_three_node_motif(graph, 3600))


def likeness_rows(name, real, models):
    twins = [model.sample(rng=seed) for seed, model in enumerate(models)]
    distance = kb.compare(real, *twins, exact=False).scores.loc["times, overall"].mean()
    events = np.mean([len(twin.edges) for twin in twins]) / len(real.edges) - 1
    size = len(json.dumps(models[0]._describe())) / 1000
    measured, target = f"{distance:.3f}; events {events:+.1%}; {size:.0f} kB", "0.10; within 2%; 300 kB"
    yield Row(name, measured, target, bool(distance <= 0.1 and abs(events) <= 0.02 and size < 300))
    try:
        share = np.mean([motifs(twin) for twin in twins]) / motifs(real)
        yield Row(f"{name}, motifs", f"{share:.2f} of the real", "within a factor of 2", 0.5 <= share <= 2)
    except MissingPeer as reason:
        yield Row(f"{name}, motifs", str(reason))


def larger(real, model, events):
    return model.scaled(round(model.n * events / len(real.edges)))


def rows(options):
    for name, real in logs():
        models = [kb.fit_twin(real, times=True, rng=seed).model for seed in range(3)]
        yield from likeness_rows(name, real, models)
        stream = larger(real, models[0], 10**7).stream(rng=0)
        rate = stream.expected_edges / seconds(lambda stream=stream: sum(map(len, stream)), 1)
        measured = f"{rate / 1e6:.1f} M events/s, {rate / uniform_rate():.3f} of uniform"
        yield Row(f"{name}, streamed", measured, "5 M events/s", rate >= 5e6)
    real = kb.datasets.load("xorg-reviews")
    large = larger(real, kb.fit_twin(real, times=True, rng=0).model, 10**7).sample(rng=0)
    took = seconds(lambda: kb.fit_twin(large, times=True, rng=0), 1)
    yield Row(f"fit of {len(large.edges):,} events", f"{took:.0f} s", "under a minute", took < 60)
    setup = "model = kb.fit_twin(kb.datasets.load('xorg-reviews'), times=True, rng=0).model"
    code = "sum(map(len, model.scaled({} * model.n).stream(rng=0).shard(0, {})))"
    small, big = (peak_bytes(code.format(k, k // 256), setup)[1] / 1e6 for k in (256, 2**17))
    measured = f"{small:.0f} MB at 2 M events; {big:.0f} MB for a shard of a billion"
    yield Row("peak memory of a stream", measured, "does not grow", big < 1.3 * small)
