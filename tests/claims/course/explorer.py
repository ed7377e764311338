# %% after: def toss(
def tossed(a, b, d):
    graph = toss(kb.Kronecker([[a, b], [b, d]], 7, directed=False, loops=False), 0)[1]
    across = np.mean([(u < 64) != (v < 64) for u, v in graph.edges] or [0])
    return set(graph.edges), np.array([degree for _, degree in graph.degree]), across


edges, degrees, _ = tossed(0.99, 0.55, 0.15)
assert edges < tossed(0.99, 0.55, 0.35)[0]
assert degrees.max() > 5 * degrees.mean() and np.mean(degrees == 0) > 0.2
assert tossed(0.99, 0.25, 0.99)[2] < 1 / 3 and tossed(0.25, 0.99, 0.25)[2] > 2 / 3
assert (degrees := tossed(0.62, 0.62, 0.62)[1]).max() < 3 * degrees.mean()
assert not tossed(0.99, 0, 0.99)[0]
