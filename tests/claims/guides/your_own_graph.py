# %% after: real = kb.read(path)
assert twin.directed and abs(len(twin.edges) / len(real.edges) - 1) < 0.02

# %% after: survey = kb.read
assert len(survey.edges) == 4 and ["tempfile", "shutil"] in survey.labels[survey.edges].tolist()

# %% after: kb.write(grouped
assert sorted(grouped.groups) == sorted(package) and abs(inside[0] - inside[1]) < 0.03
back = kb.read("grouped.csv")
assert back.n == grouped.n and np.array_equal(back.edges, grouped.edges) and back.recipe == grouped.recipe
assert np.array_equal(back.groups, grouped.groups)
