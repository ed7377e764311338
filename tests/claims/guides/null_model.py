# %% after: test.table
assert test.p_value.min() == 0.02

# %% after: celegansneural
z = {name: each.z_score for name, each in tests.items()}
assert z["expected degrees"]["030T"] < z["degrees"]["030T"] < 3 and tests["degrees"].p_value["030T"] > 0.05
assert z["degrees and mutual arcs"]["030T"] > 9 and z["degrees and mutual arcs"]["030C"] < 0
assert (z["degrees"][["102", "111D", "111U", "201", "120D", "120U", "210", "300"]] > 3).all()

# %% after: blanks
assert alarms["ChungLu"] >= 7 and alarms["Configuration"] <= 4

# %% after: most shared importers
assert (answers.loc["Configuration", "z-score"] > 5).all()
left = answers["observed"] - answers["mean"]
shares = left["Nested"] / left["Configuration"]
assert abs(shares["triangles"]) < 0.1 and 0.5 < shares["most shared importers"] < 1
assert (answers.loc["Nested", "p-value"] <= 0.05).all()
shared = triu(real.to_scipy().T @ real.to_scipy(), 1).tocoo()
assert set(real.labels[[x[shared.data.argmax()] for x in (shared.row, shared.col)]]) == {"numpy", "pandas"}
