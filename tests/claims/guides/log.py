# %% after: path = kb.datasets.path("xorg-reviews")
assert report.scores.loc["times, overall", "twin"] < 0.08
assert (twin.times[1:] >= twin.times[:-1]).all()
assert kb.read("twin.csv").times.dtype.kind == "M"

# %% after: def same_partner(log):
assert abs(same_partner(twin) - same_partner(real)) < abs(same_partner(shuffled) - same_partner(real)) / 2
assert abs(kb.growth(twin).exponent - kb.growth(real).exponent) < 0.1
assert len(kb.as_graph(real.to_pandas(), duplicates="keep").edges) == len(real.edges)
