"""Logs and exports as people have them give one graph by every route, or advice that works."""

import ast
import io
import os
import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kronbook as kb
from kronbook.cli.inputs import graph_of
from kronbook.cli.parser import parser

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def read(tmp_path):
    def read(text, name="edges.csv", **options):
        (tmp_path / name).write_text(text)
        return kb.read(tmp_path / name, duplicates="keep", **options)

    return read


@pytest.fixture(params=["text", "frame", "arrow", "parquet"])
def route(request, read, tmp_path):
    """A function from CSV with a header to a graph."""
    if request.param in ("arrow", "parquet"):
        pytest.importorskip("pyarrow")

    def route(text, **options):
        if request.param == "text":
            return read(text, **options)
        frame = pd.read_csv(
            io.StringIO(text), **{"dtype_backend": "pyarrow"} if request.param == "arrow" else {}
        )
        if request.param != "parquet":
            return kb.as_graph(frame, **options)
        frame.to_parquet(tmp_path / "edges.parquet")
        return kb.read(tmp_path / "edges.parquet", duplicates="keep", **options)

    return route


def ends(graph):
    return graph.labels[graph.edges + np.array([0, graph.n - graph.shape[1]])].tolist()


MOMENTS = np.array(["2022-07-09T08:05", "2022-07-20T22:40"], "M8[s]")


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("time", "Sat Jul 09 2022 10:05:00 GMT+0200 (CEST)", "Wed Jul 20 2022 17:40:00 GMT-0500"),
        ("date", "2022-07-09 01:05 PDT", "2022-07-21 07:40 JST"),
        ("date", "2022-07-09 10:05 Europe/Paris", "2022-07-20 22:40 UTC"),
        ("sent_on", "2022-07-09T08:05:00Z", "2022-07-20T23:40:00+01:00"),
        ("Datum", "9.7.2022 08:05", "20.7.2022 22:40"),
        ("date,time", "2022-07-09,08:05", "2022-07-20,22:40:00"),
        ("Time,Day", "8:05 AM,7/9/2022", "10:40 PM,7/20/2022"),
        ("born,created_at", "1990-01-01,2022-07-09 08:05", "1991-01-01,2022-07-20 22:40"),
        ("when:datetime", "2022-07-09 08:05", "2022-07-20 22:40"),
    ],
)
def test_times_by_every_route(route, header, first, second):
    graph = route(f"from,to,{header}\nlynx,vole,{first}\nwolf,lynx,{second}\n")
    assert np.array_equal(graph.times, MOMENTS) and graph.labels.tolist() == ["lynx", "vole", "wolf"]


def test_unknown_names_over_dates_and_a_short_header(read):
    assert read("u,v,met\na,b,9 July 2022 8:05 am\n").times[0] == MOMENTS[0]
    assert read("who,what,timestamp,features\n5,7,2.5,0.1,0.2,0.3\n").times.tolist() == [2.5]


def test_old_and_fine_times(route):
    assert route("from,to,date\na,b,1588-08-08\n").times[0] == np.datetime64("1588-08-08")
    fine = "2022-07-09T08:05:00.123456789"
    assert route(f"from,to,date\na,b,{fine}\n").times[0] == np.datetime64(fine)
    assert route("from,to,created_utc\na,b,1657353900\n").times.tolist() == [1657353900]


def test_a_date_that_nobody_asked_for_does_not_stop_the_reading(route):
    with pytest.warns(UserWarning, match="'joined'.*day or the month first"):
        assert route("from,to,joined\na,b,03/04/2024\n").times is None


PAIRS = [(31 + k * k % 7, 32 + k % 5) for k in range(40)]
TICKS = [20 * (k - k % 2) for k in range(40)]


@pytest.mark.parametrize("line", ["{t} {u} {v}", "{t} {u} {v} NUR DOC", "{u} {v} {t}", "{u}::{v}::{t}"])
def test_a_log_with_no_header(read, line):
    text = "".join(line.format(t=t, u=u, v=v) + "\n" for t, (u, v) in zip(TICKS, PAIRS, strict=True))
    frame = pd.read_csv(io.StringIO(text.replace("::", " ")), sep=" ", header=None)
    for graph in read(text), kb.as_graph(frame):
        assert ends(graph) == [*map(list, PAIRS)] and graph.times.tolist() == TICKS and graph.weights is None


@pytest.mark.parametrize("unit", [1, 10**3, 10**6, 10**9])
def test_unix_times_in_any_unit(read, unit):
    graph = read(f"4 5 {1657353901 * unit}\n5 6 {1657353900 * unit}\n")
    assert graph.weights is None and graph.times.tolist() == [1657353901 * unit, 1657353900 * unit]


def test_sorted_weights_are_no_times(read):
    assert read("".join(f"{k} {k * k + 50} {k * 3}\n" for k in range(5, 40))).times is None


@pytest.mark.parametrize("gap", ["", "NA", "NULL"])
@pytest.mark.parametrize("nodes", [["lynx", "vole", "wolf", "hare"], [4, 5, 6, 9]])
def test_a_gap_is_no_node(route, gap, nodes):
    a, b, c, d = nodes
    with pytest.warns(UserWarning, match="2 of its rows.*lacks a source or a target"):
        graph = route(f"from,to,weight\n{a},{b},2\n{c},{gap},\n{gap},{d},\n{b},{a},3\n")
    assert graph.labels.tolist() == nodes and ends(graph) == [[a, b], [b, a]]
    assert graph.weights.tolist() == [2, 3]


def test_a_name_that_is_spelled_as_a_gap(read):
    assert ends(read("from,to\nvoid,null\nnull,nil\n", labels="text")) == [["void", "null"], ["null", "nil"]]
    for text in "from,to\nZA,NA\nNA,AO\n", "void NULL\nNULL nil\n":
        with pytest.warns(UserWarning, match="taken as a node's name"):
            assert len(read(text).edges) == 2


def test_nodes_and_edges_in_one_table(route):
    graph = route("_id,_labels,_start,_end,_type\n5,:Town,,,\n6,:Town,,,\n8,:Town,,,\n,,6,5,ROAD\n")
    assert graph.labels.tolist() == [5, 6, 8] and ends(graph) == [[6, 5]]


@pytest.mark.parametrize(
    "header", ["customerId,productId", "moth_id,plant_id", ":START_ID(User),:END_ID(Song)"]
)
def test_two_kinds_of_node_are_not_merged_in_silence(route, header):
    with pytest.warns(UserWarning, match="bipartite=True"):
        route(text := f"{header}\n1,1\n1,2\n2,3\n")
    assert route(text, bipartite=True).shape == (2, 3) and route(f"{header}\n1,7\n2,7\n").n == 3


def test_ratings_with_no_header(read):
    text = "1::1::5::990000007\n1::2::3::990000002\n2::3::4::990000003\n"
    with pytest.warns(UserWarning, match="rate themselves.*bipartite=True"):
        read(text)
    assert read(text, bipartite=True).shape == (2, 3)


def test_one_end_typed_as_integers_and_the_other_as_text(route):
    assert ends(route("from,to\n1,x\n2,y\n3,1\n")) == [["1", "x"], ["2", "y"], ["3", "1"]]


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_other_columns_follow_their_rows(tmp_path, suffix):
    text = "from,to,zip,seats,weight\na,b,007,4,1\nc,,008,5,1\nb,a,009,,1\na,b,010,6,1\n"
    (path := tmp_path / f"edges.{suffix}").write_text(text)
    if suffix == "parquet":
        pytest.importorskip("pyarrow")
        pd.read_csv(io.StringIO(text), dtype={"zip": str}).to_parquet(path)
    with pytest.warns(UserWarning, match="lacks a source"):
        merged, kept = (kb.read(path, edge_data=True, duplicates=x) for x in ("merge", "keep"))
        assert kb.read(path).edge_data is None
    assert merged.edge_data.to_dict("list") == {"zip": ["007", "009"], "seats": [4, None]}
    assert kept.edge_data.zip.tolist() == ["007", "009", "010"] and merged.weights.tolist() == [2, 1]


def test_arcs_with_other_data_than_their_reverses_stay(read):
    assert read("from,to,via\na,b,air\nb,a,sea\n", edge_data=True).directed
    assert read("from,to,via\na,b,air\nb,a,air\n", edge_data=True).edge_data.via.tolist() == ["air"]


def test_typed_names_and_decimals(route):
    assert route("~from,~to,Weight:Double\na,b,0.5\n").weights.tolist() == [0.5]
    frame = pd.DataFrame({"from": [1, 2], "to": ["2", "3"], "weight": [Decimal("1.5"), Decimal(2)]})
    assert ends(graph := kb.as_graph(frame)) == [[1, 2], [2, 3]] and graph.weights.tolist() == [1.5, 2]


@pytest.mark.parametrize(
    "text",
    [
        '"from" "to" "weight"\n"Vole; V." "Lynx, L." 2\n',
        'from<>to<>weight\nVole; V.<>"Lynx, L."<>2\n',
        'from,to,weight,\nVole; V.,"Lynx, L.",2,\nTotal,,2.00,\n',
        'from,to,weight,features\nVole; V.,"Lynx, L.",2,0.1,0.2,0.3\n',
    ],
)
def test_dialects(read, text):
    graph = read(text, **{"delimiter": "<>"} if "<>" in text else {})
    assert ends(graph) == [["Vole; V.", "Lynx, L."]] and graph.weights.tolist() == [2]


@pytest.mark.parametrize(
    ("name", "text", "n"),
    [
        ("a.dl", "dl n=2 format=edgelist1\nlabels embedded\ndata:\nlynx vole\nVOLE Lynx 2\n", 2),
        ("a.txt", "Our woods\nin 2024\n\n*Vertices 2\n*Arcs\n1 2\n2 1\n", 2),
        ("a.gml", "graph [ directed 1 node [ id 4 ] node [ ] node [ id 5 ] node [ ] "
         "edge [ source 4 target 5 ] edge [ source 5 target 4 ] ]", 4),
    ],
)  # fmt: skip
def test_what_other_readers_forgive(read, name, text, n):
    graph = read(text, name)
    assert (graph.n, len(graph.edges), graph.directed) == (n, 2, True)


ADVICE = re.compile(r"(\w+)=(\([^)]*\)|'[^']*'|\w+)")


@pytest.mark.parametrize(
    ("text", "first", "time"),
    [
        ("1700000020 11 12\n1700000040 11 13\n", [11, 12], 1700000020),
        ("buyer,thing,shop,date\nlynx,x,p,2024-03-14\nvole,y,q,2024-03-15\n", ["lynx", "x"], "2024-03-14"),
        ("x 7 8 p 0.5\ny 8 9 q 0.5\nz 9 7 p 0.5\n", [7, 8], None),
        ("500 61 62 A A\n500 61 63 A B\n520 62 63 A B\n", [61, 62], 500),
        ("1,2,03/04/2024\n", [1, 2], "2024-04-03"),
        ("Survey,\nlynx,vole\nvole,wolf\n", ["lynx", "vole"], None),
        ("from,to\nlynx,vole,3\nvole,wolf,4\n", ["lynx", "vole"], None),
        ("eats,eaten\nlynx,vole\nvole,moss\n", ["lynx", "vole"], None),
        ("1 2\n2 x\n2 3\n", ["1", "2"], None),
    ],
)
def test_the_first_advice_works_in_python_and_in_a_shell(read, tmp_path, text, first, time):
    with pytest.raises(ValueError, match=r"[Gg]ive \w+=") as caught:
        read(text)
    advice = ADVICE.findall(re.split(r"[Gg]ive ", str(caught.value))[1].split(" or ")[0])
    graph = read(text, **{name: ast.literal_eval(value) for name, value in advice})
    assert ends(graph)[0] == first and (time is None or graph.times[0] == graph.times.dtype.type(time))
    for quote in "'", "":
        words = [x for name, value in advice for x in ("--read", f"{name}={value}".replace("'", quote))]
        options = vars(parser().parse_args(["stats", str(tmp_path / "edges.csv"), *words]))
        assert ends(graph_of(options)) == ends(graph)


@pytest.mark.data
@pytest.mark.parametrize(
    ("name", "nodes", "events"),
    [
        ("email-Eu-core-temporal.txt.gz", 986, 332_334),
        ("soc-sign-bitcoinotc.csv.gz", 5_881, 35_592),
        ("copenhagen-sms-week.dat.gz", 405, 6_366),
        ("hospital-LH10.dat.gz", 75, 32_424),
        ("wiki-edits.csv.gz", 9_227, 157_474),
    ],
)
def test_published_logs(name, nodes, events):
    if not (path := Path(os.environ["KRONBOOK_DATA"], "logs", name)).is_file():
        pytest.skip(f"KRONBOOK_DATA does not hold {name}")
    graph = kb.read(path, duplicates="keep")
    assert (graph.n, len(graph.times), graph.weights is not None) == (nodes, events, "sign" in name)
