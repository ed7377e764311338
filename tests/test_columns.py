"""The two ends of an edge are found by one rule, in files and in tables, or asked for."""

import io

import numpy as np
import pandas as pd
import pytest

import kronbook as kb

PAIRS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 1), (1, 3), (4, 5)]
WORDS = ["otter", "stoat", "vole", "shrew", "mink", "hare"]
CELLS = {
    "U": lambda k, u, v: WORDS[u],
    "V": lambda k, u, v: WORDS[v],
    "u": lambda k, u, v: u + 1,
    "v": lambda k, u, v: v + 1,
    "P": lambda k, u, v: f"ID.{u}",  # other names for the same nodes
    "Q": lambda k, u, v: f"ID.{v}",
    "A": lambda k, u, v: "xy"[u % 2],  # their traits
    "B": lambda k, u, v: "xy"[v % 2],
    "k": lambda k, u, v: k + 1,
    "d": lambda k, u, v: f"2024-02-{k + 10}",
    "t": lambda k, u, v: 1_600_000_000 + 7 * k,
    "c": lambda k, u, v: 20240210 + k,
    "y": lambda k, u, v: 2001 + k % 5,
    "z": lambda k, u, v: 2003 + k % 5,
    "f": lambda k, u, v: 0.125 + k % 3 / 2,
    "n": lambda k, u, v: 1 + k % 3,
    "l": lambda k, u, v: 70 + k // 4,
    "w": lambda k, u, v: ["north", "south"][k % 2],
    "i": lambda k, u, v: f"item{k % 6}",
}


def table(header, kinds, delimiter=","):
    rows = [[str(CELLS[x](k, *pair)) for x in kinds] for k, pair in enumerate(PAIRS)]
    return "".join(delimiter.join(row) + "\n" for row in [header.split(",")] * bool(header) + rows)


def routes(tmp_path, header, kinds):
    for name, delimiter in {"a.csv": ",", "a.tsv": "\t"}.items():
        (tmp_path / name).write_text(table(header, kinds, delimiter))
        yield lambda path=tmp_path / name: kb.read(path)
    frame = pd.read_csv(io.StringIO(table(header, kinds)), header=0 if header else None)
    yield lambda: kb.as_graph(frame)


def ends(graph):
    return graph.labels[graph.edges].tolist()


def expected(kinds):
    pair = "UV" if "U" in kinds else "uv"
    return [[CELLS[x](0, *edge) for x in pair] for edge in PAIRS]


@pytest.mark.parametrize(
    ("header", "kinds"),
    [
        ("id,friend_id,since", "uvy"),
        ("id,follows,joined", "uvd"),
        ("user_id,friend_id,met", "uvy"),
        ("row,col,data", "uvn"),
        ("i,j,x", "uvn"),
        ("id,user_id,friend_id", "kuv"),
        ("node1,node2,start,end", "uvyz"),
        ("hunter,hunted,start,end", "UVtt"),
        ("user1,user2,from,to", "UVdd"),
        ("hunter,hunted,from,to", "UVyz"),
        ("caller,receiver,start,end", "UVkl"),
        ("regulator,gene,score1,score2", "UVff"),
        ("regulator,gene,rank_a,rank_b", "UVnk"),
        ("regulator,gene,x1,x2", "UVff"),
        ("when,who,whom", "duv"),
        ("stamp,who,whom", "tuv"),
        ("place,who,whom,how", "wUVn"),
        ("subject,predicate,object", "UwV"),
        ("who,verb,whom,n", "UwVf"),
        ("who,whom,side1,side2", "uvAB"),
        ("side1,side2,who,whom", "ABUV"),
        ("node1,node2,node1_id,node2_id,combined_score", "UVPQf"),
        ("to_address,from_address,gas", "VUn"),
        ("trip,start_time,end_time,start_station_id,end_station_id", "kdduv"),
        ("source_type,target_type,source_id,target_id", "ABuv"),
        ("gene_a,gene_b,source", "UVw"),
        ("source,from,to", "wUV"),
        ("layer,head,tail,weight", "luvn"),
        ("", "duv"),
        ("", "dUVn"),
        ("", "fuv"),
        ("", "uvn"),
        ("", "uvnt"),
    ],
)
def test_the_ends_are_found(tmp_path, header, kinds):
    for route in routes(tmp_path, header, kinds):
        assert ends(route()) == expected(kinds)


@pytest.mark.parametrize(
    ("header", "kinds"),
    [
        ("", "tuv"),
        ("", "cuv"),
        ("", "yuv"),
        ("", "luvn"),
        ("", "kuv"),
        ("", "wuv"),
        ("", "uwv"),
        ("", "udv"),
        ("drug,target,source", "Uiw"),
        ("buyer,thing,shop,price", "Uiwf"),
        ("buyer,thing,x1,x2", "Uiyz"),
        ("buyer,thing,start,end", "Uiyz"),
        ("gene,start,end", "Ukl"),
    ],
)
def test_a_doubt_names_the_candidates(tmp_path, header, kinds):
    for route in routes(tmp_path, header, kinds):
        with pytest.raises(ValueError, match=r"[Gg]ive columns=\(['\d]"):
            route()


def test_an_id_that_never_repeats_may_be_an_end():
    staff = pd.DataFrame({"id": [1, 2, 3, 4], "floor": [7, 7, 8, 9], "manager_id": [1, 1, 2, 2]})
    assert ends(kb.as_graph(staff)) == [[1, 1], [2, 1], [3, 2], [4, 2]]
    with pytest.raises(ValueError, match=r"\('id', 'chief'\)"):
        kb.as_graph(staff.rename(columns={"manager_id": "chief"}))


@pytest.mark.parametrize("mark", ["#", "# ", "## ", "%"])
@pytest.mark.parametrize("delimiter", ["\t", ",", " "])
@pytest.mark.parametrize(
    ("header", "kinds"), [("protein1,protein2,score", "UVf"), ("layer,u,v,weight", "luvf")]
)
def test_a_header_behind_a_mark(tmp_path, mark, delimiter, header, kinds):
    (path := tmp_path / "a.txt").write_text("# saved on a Monday\n" + mark + table(header, kinds, delimiter))
    names = [x for x, kind in zip(header.split(","), kinds, strict=True) if kind in "UVuv"]
    for graph in kb.read(path), kb.read(path, header=True), kb.read(path, columns=names):
        assert ends(graph) == expected(kinds)
    assert kb.read(path).weights[0] == 0.125


def test_a_comment_is_no_header_unless_it_looks_like_one(tmp_path):
    (path := tmp_path / "a.txt").write_text("# my own graph\n" + table("", "uvf", " "))
    assert ends(kb.read(path)) == expected("uv") and kb.read(path).weights[0] == 0.125
    path.write_text("# node1 node2 miles\n" + table("", "uvf", " "))
    assert kb.read(path).weights[0] == 0.125
    path.write_text("# eats eaten\n" + table("", "UV", " "))
    assert ends(kb.read(path, header=True)) == expected("UV")
    path.write_text("# my graph\n" + table("eats,eaten", "UV", " "))
    with pytest.raises(ValueError, match="give skip="):
        kb.read(path, header=True)
    assert ends(kb.read(path, header=True, skip=1)) == expected("UV")


def test_weights_that_meet_the_ids_by_chance_raise_no_doubt():
    for hubs in (1, 3):
        rows = [(u, v, v) for u in range(hubs) for v in range(5, 12)]
        assert ends(kb.as_graph(pd.DataFrame(rows))) == [[u, v] for u, v, _ in rows]


def test_sharing_shows_in_a_large_sparse_table():
    u, v = np.random.default_rng(0).integers(100, 60_000, (2, 60_000))
    with pytest.raises(ValueError, match=r"columns=\(1, 2\)"):
        kb.as_graph(pd.DataFrame(np.c_[u % 3, u, v]))
    assert ends(kb.as_graph(pd.DataFrame({"net": u % 3, "who": u, "whom": v}))) == np.c_[u, v].tolist()


RING = [(f"{a}{b}", f"{b}{a}n") for a in WORDS for b in WORDS]
RING += [(v, WORDS[i % 6]) for i, (_, v) in enumerate(RING)]


def listed(top, pairs):
    return top + "\n" + "".join(f"{u},{v}\n" for u, v in pairs)


@pytest.mark.parametrize("header", [None, True])
@pytest.mark.parametrize(
    ("top", "pairs"),
    [
        *(
            (top, [(WORDS[u], WORDS[v]) for u, v in PAIRS])
            for top in [
                "source,target\nstring,string",
                "#from,to\n(who),(whom)",
                "Q1,Q2\nYour name,Name a friend",
                "gene1,gene2\nsymbol,symbol",
                "source,target\n---,---",
            ]
        ),
        ("from,to\nvon,nach", RING),  # the only edge that touches no other
        ("from,to\nvon,nach", [(f"A{i}", f"B{i}") for i in range(30)]),  # the only one without digits
    ],
)
def test_a_second_row_of_the_header_is_no_edge(tmp_path, top, pairs, header):
    (path := tmp_path / "a.csv").write_text(listed(top, pairs))
    with pytest.raises(ValueError, match=r"line 2 .* second row .* columns=\(0, 1\) and skip=2, or skip=1"):
        kb.read(path, header=header)
    assert ends(kb.read(path, header=False, columns=(0, 1), skip=2)) == [*map(list, pairs)]
    assert len(kb.read(path, header=False, columns=(0, 1), skip=1).edges) == len(pairs) + 1


@pytest.mark.parametrize(
    "pairs",
    [
        [("lynx", "wolf"), ("otter", "vole"), ("vole", "mink")],
        [("lynx", "wolf"), *RING, ("elk", "boar")],
        [("Node X", "Node Y"), ("Node P", "Node Q"), ("Node Q", "Node R")],
        [("name", "label"), ("label", "title")],
    ],
)
def test_a_first_edge_is_not_taken_for_a_second_header(tmp_path, pairs):
    (path := tmp_path / "a.csv").write_text(listed("source,target", pairs))
    assert ends(kb.read(path)) == [*map(list, pairs)]


@pytest.mark.parametrize("delimiter", ",\t ")
@pytest.mark.parametrize("kinds", ["VUf", "vuf"])
@pytest.mark.parametrize("units", ["id,id,km", "#id,id,km", "# -,-,km", "[-],[-],[km]", "# town,town,miles"])
def test_units_under_a_commented_header_leave_it_the_header(tmp_path, units, kinds, delimiter):
    top = f"# made by hand\n#target,source,weight\n{units}\n".replace(",", delimiter)
    (path := tmp_path / "a.txt").write_text(top + table("", kinds, delimiter))
    graph = kb.read(path)
    assert ends(graph) == [[CELLS[x](0, *pair) for x in kinds[1::-1]] for pair in PAIRS]
    assert graph.weights.tolist() == [CELLS["f"](k, 0, 0) for k in range(len(PAIRS))]


def test_a_row_of_hashtags_under_a_commented_header_is_not_dropped(tmp_path):
    (path := tmp_path / "a.csv").write_text("#source,target\n#cats,#dogs\notter,vole\nvole,mink\n")
    with pytest.raises(ValueError, match="could be a comment or a row"):
        kb.read(path)
