# %% after: kinds = {"core": "0.99 0.6; 0.5 0.2", "groups
assert max(table.iloc[0, 1], table.iloc[2, 3]) < table.iloc[:2, 2:].min(axis=None) / 4
