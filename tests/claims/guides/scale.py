# %% after: small = nested.scaled
assert all(abs(len(x.edges) / x.n * real.n / len(real.edges) - 1) < 0.02 for x in (small, large))

# %% after: model = kb.kronfit(real, rng=0).model
assert (smaller.n, larger.n) == (2_048, 131_072)

# %% after: between = kb.SmoothKronecker.from_kronecker(m
assert abs(between.n / 30_000 - 1) < 0.05

# %% after: same = kb.SmoothKronecker.from_kronecker(mode
assert abs(same.n / real.n - 1) < 0.02 and len(same.edges) == len(real.edges)
