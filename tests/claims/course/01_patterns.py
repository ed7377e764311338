# %% after: friend = {}
assert friend["imports"] > 200 and 12.5 < friend["random"] < 13.5

# %% after: forged, truth, lazy = measure(nx.barabasi_alb
assert forged["top degree"] > 10 * lazy["top degree"]
assert forged["clustering"] < truth["clustering"] / 20
assert forged["top core"] == 6
