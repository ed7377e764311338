# %% after: path = kb.datasets.path("xorg-reviews")
assert report.scores.loc["times, overall", "twin"] < 0.08
assert (twin.times[1:] >= twin.times[:-1]).all()
assert kb.read("twin.csv").times.dtype.kind == "M"

# %% after: def seen_before(log):
assert abs(seen_before(twin) - seen_before(real)) < abs(seen_before(shuffled) - seen_before(real)) / 2
assert abs(kb.growth(twin).exponent - kb.growth(real).exponent) < 0.1
assert len(kb.as_graph(real.to_pandas()).edges) == len(real.edges)
