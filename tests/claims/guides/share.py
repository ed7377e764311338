# %% after: model=False
from pytest import raises

with raises(ValueError, match="neither a saved model"):
    kb.load_model("twin.csv")

# %% after: nothing to note
assert "singles out" not in str(fit.notes)

# %% after: departments
assert people.loc[1, "from the file"] > 12 and people.loc[10, "from the file"] == 0
assert people.loc[1, "hubs, one twin"] > 5 and people.loc[10, "hubs, one twin"] < 4
