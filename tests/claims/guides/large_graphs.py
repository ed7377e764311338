# %% after: stream = kb.graph500(19, simple=True).stream(
assert np.array_equal(np.concatenate(shards), stream.model.sample(rng=1).edges)

# %% after: path = Path("kron.bin")
assert np.array_equal(again.edges, graph.edges)
