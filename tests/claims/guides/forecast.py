# %% after: early, late = (kb.datasets.load(name).without
assert first.scores.loc["overall", "forecast"] < 0.6 * first.scores.loc["overall", "1997"]

# %% after: hindsight = kb.kronfit(late, rng=0)
assert abs(result.table.loc["edges", "forecast"] / result.table.loc["edges", "2000"] - 1) < 0.3

# %% after: print(fit.model.initiator.round(3), hindsight
assert abs(fit.model.initiator - hindsight.model.initiator).max() < 0.08
