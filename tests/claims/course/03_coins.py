# %% after: (a, b), (c, d) = theta
assert len(imports.edges) - len(imports.to_undirected().edges) == 583
