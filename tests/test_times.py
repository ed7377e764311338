"""Twins of logs: every kind of log and of time, through streams, files, Dask and the command."""

import json
import re
import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kronbook as kb
from kronbook.cli import main

DAY = 86_400


@cache
def reviews():
    real = kb.datasets.load("xorg-reviews")
    return real, kb.fit_twin(real, times=True, rng=0).model


def quiet_twin(graph, **options):
    """A twin of a log that is too small or too odd to be matched closely."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the twin misses")
        return kb.twin(graph, times=True, rng=0, **options)


def random_log(times, n=40, directed=True, **columns):
    rng = np.random.default_rng(0)
    edges = (
        rng.integers(0, n, (len(times), 2)) if isinstance(n, tuple) else rng.integers(0, n, (len(times), 1))
    )
    edges = edges if isinstance(n, tuple) else (edges + [0, 1] * rng.integers(1, 5, edges.shape)) % n
    return kb.Graph(edges, n, directed, times=times, **columns)


def distinct(graph):
    return set(map(tuple, graph.edges.tolist()))


def test_the_times_leave_the_structure_alone():
    real, model = reviews()
    twin, bare = model.sample(rng=1), kb.fit_nested(real, rng=0).model.sample(rng=1)
    assert distinct(twin) == distinct(bare) and bare.times is None
    assert abs(len(twin.edges) / len(real.edges) - 1) < 0.02


SECONDS = np.sort(np.random.default_rng(1).integers(0, 90 * DAY, 1500))
TIMES = {
    "seconds": (SECONDS + 1_600_000_000, 1),
    "a grid of 20 s": ((SECONDS // 20 * 20 + 5).astype(np.int32), 20),
    "negative": (SECONDS - 50 * DAY, 1),
    "unsigned": (SECONDS.astype(np.uint64) + 2**63, 1),
    "days": (np.datetime64("1969-12-01") + SECONDS // DAY, np.timedelta64(1, "D")),
    "midnights": ((np.datetime64("2020-01-01") + SECONDS // DAY).astype("M8[ns]"), np.timedelta64(1, "D")),
    "months": (np.datetime64("1650-01") + SECONDS // DAY, np.timedelta64(1, "M")),
    "years": (1990 + SECONDS // (9 * DAY), 1),
    "quarters": (SECONDS // 1000 / 4, 0.25),
    "any floats": (np.random.default_rng(2).random(1500) * 1e-7, None),
    "nanoseconds": (np.random.default_rng(3).integers(-(2**62), 2**62, 1500).astype("M8[ns]"), None),
}


@pytest.mark.parametrize("name", TIMES)
def test_times_keep_their_type_span_and_resolution(name):
    times, step = TIMES[name]
    twin = quiet_twin(random_log(times))
    assert twin.times.dtype == times.dtype and (twin.times[1:] >= twin.times[:-1]).all()
    assert times.min() <= twin.times[0] and twin.times[-1] <= times.max()
    assert step is None or not ((twin.times - times.min()) % step).any()
    assert abs((twin.times <= np.sort(times)[750]).mean() - (times <= np.sort(times)[750]).mean()) < 0.05


@pytest.mark.parametrize(("n", "directed"), [(40, True), (40, False), ((30, 8), True), ((30, 8), False)])
def test_every_kind_of_log_with_weights(n, directed):
    real = random_log(SECONDS, n, directed, weights=np.random.default_rng(0).choice([-1, 2, 10], 1500))
    twin = quiet_twin(real, scale=3)
    assert (twin.directed, twin.bipartite, twin.n) == (directed, real.bipartite, 3 * real.n)
    assert set(twin.weights) == {-1, 2, 10} and abs(len(twin.edges) / 4500 - 1) < 0.03
    assert (twin.edges.max(0) < twin.shape).all()


def test_a_pair_is_never_twice_on_a_tick_unless_real_ones_were():
    rng = np.random.default_rng(0)
    starts = np.c_[rng.integers(0, 6, 400), rng.integers(6, 12, 400), rng.integers(0, 900, 400)]
    rows = np.unique(np.concatenate([starts + np.array([0, 0, k]) for k in range(6)]), axis=0)
    twin = quiet_twin(kb.Graph(rows[:, :2], 12, False, times=20 * rows[:, 2]))
    assert len(np.unique(np.c_[np.sort(twin.edges), twin.times], axis=0)) == len(twin.edges)


def test_an_office_keeps_its_hours_over_years():
    seconds = np.random.default_rng(0).integers(0, 2000 * DAY, 60_000)
    times = pd.to_datetime(seconds + 1_500_000_000, unit="s")
    times = times[(times.day_of_week < 5) & (times.hour >= 9) & (times.hour < 17)]
    drawn = pd.to_datetime(quiet_twin(random_log(times.to_numpy(), 200)).times)
    assert np.mean((drawn.day_of_week < 5) & (drawn.hour >= 9) & (drawn.hour < 17)) > 0.9


def test_a_large_twin_has_the_same_span_and_timing_and_its_shards_agree():
    real, model = reviews()
    stream = model.scaled(16 * model.n + 3).stream(rng=2)
    whole, parts = stream.to_graph(), [stream.shard(i, 3).to_graph() for i in range(3)]
    assert np.array_equal(np.concatenate([x.edges for x in parts]), whole.edges)
    assert np.array_equal(np.concatenate([x.times for x in parts]), whole.times)
    assert abs(len(whole.edges) / len(real.edges) / 16 - 1) < 0.02
    assert real.times.min() <= whole.times.min() and whole.times.max() <= real.times.max()
    assert kb.compare(real, whole, exact=False).scores.loc["times, overall"].item() < 0.08


@pytest.mark.parametrize("name", ["log.csv", "log.txt.gz", "log.parquet"])
def test_a_stream_is_written_with_its_times(name, tmp_path):
    if name.endswith("parquet"):
        pytest.importorskip("pyarrow")
    model = reviews()[1]
    kb.write(model.stream(rng=1), tmp_path / name)
    back, twin = kb.read(tmp_path / name, duplicates="keep"), model.sample(rng=1)
    assert np.array_equal(back.edges, twin.edges) and np.array_equal(back.times, twin.times)
    assert kb.load_model(tmp_path / name) == model


def test_a_format_without_times_says_so(tmp_path):
    with pytest.warns(UserWarning, match="times were left out"):
        kb.write(reviews()[1].stream(rng=1), tmp_path / "log.bin")


def test_dask_has_the_times():
    pytest.importorskip("dask.dataframe")
    stream = reviews()[1].stream(rng=1)
    table = kb.cluster.dataframe(stream, shards=2).compute(scheduler="sync")
    assert np.array_equal(table["time"], stream.to_graph().times)


def test_the_command_keeps_repeats_and_sorts(tmp_path):
    path, out = kb.datasets.path("xorg-reviews"), tmp_path / "twin.csv"
    assert not main(["twin", str(path), "--times", "--scale", "8", "--seed", "0", "-o", str(out)])
    back, twin = (
        kb.read(out, duplicates="keep"),
        kb.twin(kb.read(path, duplicates="keep"), times=True, scale=8, rng=0),
    )
    assert np.array_equal(back.edges, twin.edges) and np.array_equal(back.times, twin.times)
    assert (back.times[1:] >= back.times[:-1]).all() and back.recipe["order"] == "time"


def test_notes_name_what_was_left_out():
    merged = kb.read(kb.datasets.path("xorg-reviews"))
    assert any('duplicates="keep"' in note for note in quiet_twin(merged).notes)
    assert any("times=True" in note for note in kb.twin(merged, rng=0).notes)
    twin = quiet_twin(random_log(np.where(np.arange(1500) % 10, SECONDS, np.nan)))
    assert "events without a time left out: 150" in twin.notes and np.isfinite(twin.times).all()


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (kb.Graph([[0, 1]], 2), "has none"),
        (kb.Graph([[0, 1]] * 2, 2, times=[np.nan] * 2), "are missing"),
        (kb.Graph([[0, 1], [1, 2]], 3, times=[5, 5]), "single instant"),
        (kb.Graph([[0, 0], [1, 1]], 2, times=[5, 6]), "0 events between two nodes"),
    ],
)
def test_a_log_without_timing_is_refused(graph, words):
    with pytest.raises(ValueError, match=words):
        kb.twin(graph, times=True)


@pytest.mark.parametrize("events", [2, 3, 500])
def test_one_pair(events):
    twin = quiet_twin(kb.Graph([[0, 1]] * events, 2, times=SECONDS[:events]))
    assert len(twin.edges) == events and len(distinct(twin)) == 1


def test_mixed_zones_are_one_clock(tmp_path):
    times = pd.to_datetime(SECONDS + 1_600_000_000, unit="s", utc=True)
    zones = [t.tz_convert(["Asia/Tokyo", "UTC"][i % 2]).isoformat() for i, t in enumerate(times)]
    random_log(SECONDS).to_pandas().assign(time=zones).to_csv(tmp_path / "log.csv", index=False)
    twin = quiet_twin(kb.read(tmp_path / "log.csv", duplicates="keep"))
    assert (
        times[0]
        <= pd.Timestamp(twin.times[0], tz="UTC")
        <= pd.Timestamp(twin.times[-1], tz="UTC")
        <= times[-1]
    )


def test_the_model_is_small_documented_and_holds_no_real_time():
    real, model = reviews()
    text, part = json.dumps(model._describe()), model._arguments()["summary"]["times"]
    assert len(text) < 300_000
    assert not set(map(int, re.findall(r"\d+", text))) & set(real.times.astype("M8[s]").astype(int).tolist())
    page = (Path(__file__).parent.parent / "nbs/guides/model_files.md").read_text(encoding="utf-8")
    assert [x for x in (*part, *part["clock"], *part["clock"]["ticks"]) if f"`{x}`" not in page] == []


@pytest.mark.parametrize(
    "where", [(), ("arguments",), ("arguments", "summary"), ("arguments", "summary", "times")]
)
@pytest.mark.parametrize("name", ["nested", "nested-times"])
def test_an_unknown_part_is_refused(name, where, tmp_path):
    part = stored = json.loads((Path(__file__).parent / "stored" / f"{name}.json").read_text())
    for key in "model", *where:
        part = part.get(key, part)
    part["seasons"] = {"version": 1}
    (tmp_path / "model.json").write_text(json.dumps(stored))
    with pytest.raises(ValueError, match="seasons"):
        kb.load_model(tmp_path / "model.json")


def test_compare_scores_each_shared_layer_apart_from_the_structure():
    real = random_log(SECONDS, weights=np.arange(1500), groups=["a", "b"] * 20)
    other = random_log(SECONDS + 10**9, weights=-np.arange(1500), groups=["c"] * 40)
    scores = kb.compare(real, real, other, kb.Graph(real.edges, 40), names=["same", "other", "bare"]).scores
    layers = [f"{name}, overall" for name in ("categories", "times", "weights")]
    assert scores.index[-1] == "overall" and not scores.loc["overall"].any()
    assert not scores.loc[layers, "same"].any() and scores.loc[layers, "bare"].isna().all()
    assert scores.loc[["category sizes", "activity", "weights"], "other"].min() > 0.9
