# %% after: model = kb.Kronecker("1 0.655; 0.655 0.1", 13
assert abs(model.initiator - fit.model.initiator).max() < 0.02

# %% after: w = np.sort(kb.degrees(real).per_node).astype
assert abs(expected / report.table.loc["max degree", "Chung-Lu"] - 1) < 0.05

# %% after: def typical_clustering(theta):
assert max(foretold, found) < kb.triangles(real).mean_clustering / 3
