# %% after: scores = pd.DataFrame({x: fits[x].comparison.
assert (scores.idxmin() == "Nested").all()
