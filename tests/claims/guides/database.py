# %% after: kb.compare(real, twin)
assert not twin.broken()
assert kb.read_database("twin.sqlite").references == real.references

# %% after: pd.DataFrame(results)
assert all(abs(results["large"][title] / x - 1) < 0.2 for title, x in results["real"].items()), results
