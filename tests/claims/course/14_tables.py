# %% after: def vote(
assert vote(graph, real.sample(frac=1, random_state=0)) < (real.section == "libs").mean() < vote(graph, real)
assert (goal[1] > 0.1).all() and goal[0, -1] > 0.3 and goal[0, kinds.index("libs")] > 0.1

# %% after: twin = kb.twin(graph, node_data
found = describe(
    {"real": (graph, real), "drawn": (bare, drawn), "plain": (bare, dealt), "ours": (twin, twin.node_data)}
)
errors = abs(found - found.loc["real"])
assert (errors.loc[["plain", "ours"]] < errors.loc["drawn"] / 2).all(axis=None)

# %% after: copy = kb.twin(database
joins = summary(
    {"real": counts, "random": at_random, "alone": one_by_one, "plain": together, "ours": families(copy)}
)
ratios = joins["join"] / joins["join"]["real"]
assert (
    ratios[["random", "alone"]].between(0.5, 0.65).all()
    and ratios[["plain", "ours"]].between(0.65, 1.35).all()
)
assert joins["largest b"]["plain"] == joins["largest b"]["real"] < 2 * joins["largest b"]["ours"]

# %% after: eager = deal(
assert vote(bare, eager) > vote(bare, dealt)

# %% after: rare = sizes < 5
assert abs(after / before - 1) < 0.05 and pooled[1] < means[:, 1].max() / 4
