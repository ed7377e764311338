# %% after: describe({"real": real, "shuffled": shuffled})
truth, control = measure(real), measure(shuffled)
assert (log.n, len(real)) == (454, 7_902) and truth["short waits"] > 0.5 > 0.06 > control["short waits"]
assert 2.5 < control["mean life, days"] / truth["mean life, days"] < 3
assert 1.25 < control["reach"] / truth["reach"] < 1.45

# %% after: describe(steps)
reaches = {name: reach(events) for name, events in steps.items()}
assert reaches["the clock alone"] > reaches["with bursts"] > reaches["with lives"]


# %% after: twin = as_table(kb.twin(
def agrees(events):
    """The margins are wide enough for any seed, and each model that lacks a part must still fail."""
    margins = {"at weekends": 0.08, "short waits": 0.1, "mean life, days": 300, "reach": 0.06}
    return all(abs(x - truth[name]) < margins[name] for name, x in measure(events).items())


assert agrees(plain) and agrees(twin) and not agrees(shuffled)
assert not any(agrees(steps[name]) for name in ("the clock alone", "with bursts", "with lives"))
middling = [abs((waits(x) < 14).mean() - (waits(real) < 14).mean()) for x in (twin, plain)]
assert middling[0] < middling[1]

# %% after: T = real.day.max()
assert abs((waits(even) < SHORT).mean() - predicted) < 0.006
assert (waits(steps["the clock alone"]) < SHORT).mean() > predicted

# %% after: def replies(
assert replies(plain) < replies(shuffled) < replies(real)
