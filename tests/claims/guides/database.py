# %% after: kb.compare(real, twin)
assert not twin.broken()
assert kb.read_database("twin.sqlite").references == real.references

# %% after: pd.DataFrame(results)
errors = {title: abs(results["large"][title] / x - 1) for title, x in results["real"].items()}
assert errors.pop("packages' uploads") < 0.3 and max(errors.values()) < 0.15, results
