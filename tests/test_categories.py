"""The file of `--groups` is read as people and spreadsheets save it, or refused in words that fit it."""

import numpy as np
import pandas as pd
import pytest

import kronbook as kb
from kronbook.fitting.nested.regions import categories_of
from kronbook.formats.reading.categories import read_categories

NAMED = kb.as_graph([("ash", "wych elm"), ("wych elm", "hêtre")])
NUMBERED = kb.Graph([[0, 1], [1, 2]], 3)


@pytest.fixture
def read(tmp_path):
    def read(text, graph, encoding="utf-8"):
        (tmp_path / "groups.csv").write_bytes(text.encode(encoding))
        return read_categories(tmp_path / "groups.csv", graph)

    return read


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "hêtre,red\nash,sky blue\nwych elm,red",
        "name;party\r\nhêtre;red\r\nash;sky blue\r\nwych elm;red\r\n;\r\n",
        "Election, 2024\n\nparty\tname\n-\t-\nred\the\u0302tre\nsky\xa0blue\tash\n red \twych elm\n",
        'sep=,\r"name","party",\r"hêtre","red",\r"ash","sky blue",\r"wych elm","red",\r',
        ",name,party\n0,ash,sky blue\n1,wych elm,red\n2,hêtre,red\n",
        "#name,age,department\nash,3,sky blue\nwych elm,4,red\nhêtre,5,red\n",
        'ash "sky blue"\n"wych elm" red\nhêtre red\n',
        '{"hêtre": "red", "ash": "sky blue", "wych elm": " red"}',
    ],
)
def test_named_nodes(read, text, encoding):
    assert read(text, NAMED, encoding) == ["sky blue", "red", "red"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "2 7\n0 5\n1 7\n",
        "# 3 nodes\n5,0\n7,1\n7,2\n",
        "node,group\n0.0,5.0\n1.0,7.0\n2.0,7.0\n",
        ",node,group\n0,2,7\n1,0,5\n2,1,7\n",
        ",0\n0,5\n1,7\n2,7\n",
        '{"0": 5, "1": 7, "2": 7}',
        "5\n7\n \n7\n",
        'My parts\n"5",\n"7",\n"7",\n',
    ],
)
def test_numbered_nodes(read, text):
    assert read(text, NUMBERED) == [5, 7, 7]


def test_one_column_may_have_spaces_and_a_header(read):
    for top in "", "department\n":
        assert read(top + "Floor 1\nR & D\nFloor 1\n", NUMBERED) == ["Floor 1", "R & D", "Floor 1"]


def test_what_is_odd_gets_a_warning(read):
    with pytest.warns(UserWarning, match="not in the graph, such as '3'"):
        assert read("0 5\n1 7\n2 7\n3 7\n", NUMBERED) == [5, 7, 7]
    with pytest.warns(UserWarning, match="'Sales' and 'SALES' look alike"):
        assert read("Sales\nSALES\nIT\n", NUMBERED) == ["Sales", "SALES", "IT"]


@pytest.mark.parametrize(
    ("text", "graph", "cause"),
    [
        ("0 5\n1 7\n", NUMBERED, "no category for 1 of the 3"),
        ("0,5\n1,\n2,7\n", NUMBERED, "no category for 1 of the 3"),
        ("0,5\n1,7\n2,7\n", NAMED, "no category for 3 of the 3"),
        ("0 5\n1 7\n2 7\n2 8\n", NUMBERED, "in both 7 and 8"),
        ("id,floor,wing\n0,5,a\n1,7,b\n2,7,a\n", NUMBERED, "which of its columns"),
        ("0,2,a\n1,0,b\n2,1,a\n", NUMBERED, "which of its columns"),
        (",node,group\n0,10,a\n1,11,b\n2,12,a\n", NUMBERED, "which of its columns"),
        ("node\n0\n1\n2\n", NUMBERED, "the nodes and nothing else"),
        ("5\n7\n", NUMBERED, "one for each of the 3"),
        ("red\nblue\nblue\nblue\n", NUMBERED, "one for each of the 3"),
        ("", NUMBERED, "empty"),
        ("red\nred\nblue\n", NAMED, "nodes have names"),
    ],
)
def test_what_is_unclear_is_refused(read, text, graph, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, graph)


RING = kb.Graph([(u, (u + k) % 12) for u in range(12) for k in (1, 2)], 12, False, labels=range(10, 22))
PEOPLE = pd.DataFrame(
    {"Id": range(21, 9, -1), "Label": [f"Mx {x}" for x in "abcdefghijka"], "side": [*"pqq"] * 4}
)


def test_names_are_never_categories(read, tmp_path):
    assert read(PEOPLE.to_csv(index=False), RING) == [*"qqp"] * 4
    with pytest.raises(ValueError, match="those are names"):
        read(PEOPLE[["Id", "Label"]].to_csv(index=False), RING)
    with pytest.raises(ValueError, match="so it names them"):
        kb.fit_nested(RING, groups=PEOPLE.Label.tolist())
    pytest.importorskip("pyarrow")
    PEOPLE.to_parquet(tmp_path / "people.parquet")
    assert read_categories(tmp_path / "people.parquet", RING) == [*"qqp"] * 4


def test_groups_as_a_table_or_as_dates():
    def found(groups):
        codes, names = categories_of(RING, RING, groups)
        return [names[x] for x in codes]

    assert found(PEOPLE) == found(PEOPLE.set_index("Id")[["side"]]) == [*"qqp"] * 4
    days = np.array(["2024-03-14", "2024-09-01"] * 6, "M8[ns]")
    assert (
        found(days)
        == found(pd.Series(days))
        == found(pd.Series(days).dt.date)
        == ["2024-03-14", "2024-09-01"] * 6
    )
    with pytest.raises(ValueError, match="which of the columns"):
        found(PEOPLE.assign(floor=[1, 2] * 6))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_affiliation_twin_has_groups():
    both = kb.AffiliationGraph(RING, {u: [u % 3] for u in range(10, 22)})
    assert sorted(kb.twin(both, groups=[*"pq"] * 6, rng=0).groups) == sorted("pq" * 6)
