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
assert (left["Nested"].abs() < left["Configuration"] / 2).all()
