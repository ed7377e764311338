# %% after: distance = kb.compare(real, model, samples=1)
assert distance < 0.05

# %% after: def work(graph):
assert abs(growth[0] - 1) < 0.05 and growth[-1] > 4 * factors[-1]

# %% after: stream = large.stream(rng=1)
assert abs(1000 * written / edges - 1) < 0.05
