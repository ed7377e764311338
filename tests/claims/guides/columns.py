# %% after: twin = kb.twin(real, rng=0)
back = kb.read("twin.csv")
assert back.node_data.equals(twin.node_data) and back.edge_data.equals(twin.edge_data)
assert twin.node_data.dtypes.equals(real.node_data.dtypes)

# %% after: fit = kb.fit_twin(real, rng=0)
assert any("placeholders" in note for note in fit.notes) and any(
    "main category" in note for note in fit.notes
)

# %% after: comparison = kb.compare(
assert large.features.shape == (10 * real.n, words.shape[1]) and large.features.format == "csr"
assert comparison.scores.filter(like="learning from", axis=0)["twin"].max() < 0.1
