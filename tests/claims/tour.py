# %% after: kb.compare(real, twin, kronecker
table, overall = report.table, report.scores.loc["overall"]
assert (degrees.per_node == 0).mean() > 0.5 and (degrees.per_node > 1000).sum() in (2, 3, 4, 5)
assert abs(table.loc["edges", "KronFit"] / table.loc["edges", "real"] - 1) < 0.15
assert table.loc["triangles", "KronFit"] < table.loc["triangles", "real"] / 2
assert overall["twin"] < overall["KronFit"] / 5

# %% after: large = kb.twin
assert abs(clustering / kb.triangles(real).mean_clustering - 1) < 0.2 and hub > 2 * kb.degrees(real).max
