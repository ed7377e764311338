"""Every field of every stored model is damaged in turn. The file loads, or a refusal names a field."""

import copy
import json
import re
from pathlib import Path

import pytest

import kronbook as kb
from kronbook.models.storage import model_from

STORED = sorted((Path(__file__).parent / "stored").glob("*.json"))
MISSING = object()
DAMAGE = [MISSING, None, -1, 1.5, "x", {"a": 1}, [None], [[1], 1], float("nan"), 10**30]
PYTHONS_WORDS = re.compile(
    r"' object|object of|unhashable|inhomogeneous|operand|literal|convert|unpack|positional"
)


def places(value, path=()):
    """The path to every field, and to the first entry of every list."""
    inner = (
        value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    )
    for key, each in inner:
        yield (*path, key)
        yield from places(each, (*path, key))


def damaged(model, path, value):
    holder = model = copy.deepcopy(model)
    for key in path[:-1]:
        holder = holder[key]
    if value is MISSING:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return model


@pytest.mark.parametrize("file", STORED, ids=lambda file: file.stem)
def test_a_refusal_is_in_the_files_words(file):
    model, unclear = json.loads(file.read_text())["model"], {}
    for path in places(model["arguments"], ("arguments",)):
        names = [key for key in path[1:] if isinstance(key, str)]
        for value in DAMAGE:
            try:
                model_from(damaged(model, path, value))
            except ValueError as error:  # what is missing may be reported by a field that needs it
                named = value is MISSING or any(name in str(error) for name in names[-2:])
                if PYTHONS_WORDS.search(str(error)) or not named:
                    unclear[path] = str(error)
    assert unclear == {}


@pytest.mark.parametrize("row", [0, -1])
def test_absurd_numbers_of_attributes_are_refused_at_load(row, tmp_path):
    stored = json.loads(STORED[0].with_name("nested-memberships.json").read_text())
    stored["model"]["arguments"]["summary"]["memberships"]["attributes"][row][0] = 3_000_000_000
    (path := tmp_path / "m.json").write_text(json.dumps(stored))
    with pytest.raises(ValueError, match=r"in memberships.*attributes"):
        kb.load_model(path)
