"""The command line, as a shell would run it."""

import json
import os
import signal
import subprocess
import sys
import time
from functools import partial

import numpy as np
import pytest

import kronbook as kb
from kronbook.cli.parser import main

COMMAND = [sys.executable, "-m", "kronbook"]
THETA = "[0.9, 0.5; 0.5, 1e-05]"


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """Run a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        words = [THETA if word == "THETA" else word for word in line.split()]
        try:
            code = main(words)
        except SystemExit as stop:
            code = stop.code
        printed = capfd.readouterr()
        assert code == status, printed.err
        return printed

    return run


def test_help_loads_nothing_heavy():
    code = "import sys, kronbook.cli.parser as p; p.parser(); print({'numpy', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("command", ["", "twin", "generate", "fit", "stats", "compare", "verify"])
def test_help_has_examples(run, command):
    assert "\n  kronbook " in run(f"{command} --help").out


@pytest.mark.parametrize(
    ("line", "model"),
    [
        ("graph500 --scale 6 --edgefactor 4 --simple", lambda: kb.graph500(6, 4, simple=True)),
        ("graph500 --scale 6 --noise 0.1", lambda: kb.graph500(6).noisy(0.1, rng=3)),
        ("kronecker --initiator THETA --k 8 --undirected", lambda: kb.Kronecker(THETA, 8, directed=False)),
        ("rmat --initiator THETA --k 8 --edges 2^7 --no-loops", lambda: kb.RMAT(THETA, 8, 128, loops=False)),
        (
            "smooth --initiator THETA --nodes 72 --edges 1e2",
            lambda: kb.SmoothKronecker(THETA, {2: 3, 3: 2}, 100),
        ),
        (
            "mfng --initiator THETA --lengths .4,.6 --k 3 --nodes 90",
            lambda: kb.MFNG(THETA, [0.4, 0.6], 3, 90),
        ),
    ],
)
def test_edges_go_to_standard_output(run, line, model):
    printed = run(f"generate {line} --seed 3")
    edges = model().sample(rng=3).edges
    assert np.array_equal(np.loadtxt(printed.out.splitlines(), int), edges)
    assert f"edges: {len(edges):,}" in printed.err


def test_dry_run_foretells_and_writes_nothing(run, tmp_path):
    line = "generate graph500 --scale 12 --simple --seed 0 -o g.bin --json"
    forecast = json.loads(run(f"{line} --dry-run").out)
    assert not list(tmp_path.iterdir())
    assert json.loads(run(line).out)["edges"] == pytest.approx(forecast["expected_edges"], rel=0.01)
    assert (tmp_path / "g.bin").stat().st_size == pytest.approx(forecast["expected_bytes"], rel=0.01)


def test_shards_join_up_and_an_unseeded_graph_can_be_made_again(run, tmp_path):
    seed = json.loads(run("generate graph500 --scale 8 -o all.bin --json").out)["seed"]
    for i in range(3):
        run(f"generate graph500 --scale 8 --seed {seed} --shard {i}/3 -o {i}.bin")
    run("generate all.bin -o again.bin")
    data = {path.stem: path.read_bytes() for path in tmp_path.glob("*.bin")}
    assert data["0"] + data["1"] + data["2"] == data["all"] == data["again"]


@pytest.mark.parametrize("method", ["kronfit", "moments", "mfng"])
def test_what_fit_saves_generate_and_compare_take(run, method):
    run("generate kronecker --initiator THETA --k 10 --undirected --seed 0 -o real.txt")
    facts = json.loads(run(f"fit real.txt --method {method} --seed 0 -o model.json --json").out)
    assert facts["model"] == kb.load_model("model.json")._describe()
    run("generate model.json --seed 1 -o twin.csv")
    report = json.loads(run("compare real.txt twin.csv model.json --samples 2 --json").out)
    table = report["table"]
    assert 0 < report["experiments"]["twin.csv"]["modularity"] < 1
    assert list(table) == ["real", "twin.csv", "model.json"]
    assert table["twin.csv"]["edges"] == pytest.approx(table["real"]["edges"], rel=0.3)
    assert json.loads(run("stats real.txt --json").out)["edges"] == table["real"]["edges"]


def test_a_saved_model_can_be_resized(run):
    kb.Kronecker(THETA, 8).save("model.json")
    assert json.loads(run("generate model.json --k 30 --dry-run --json").out)["nodes"] == 2**30
    assert json.loads(run("generate model.json --nodes 1e3 -o g.txt --json").out)["nodes"] == 1000
    assert json.loads(run("generate model.json --nodes 1e3 --edges 77 -o g.txt --json").out)["edges"] == 77
    kb.MFNG(THETA, [0.4, 0.6], 3, 90).save("mfng.json")
    run("generate mfng.json --k 4 --nodes 200 -o g.txt")
    assert kb.load_model("g.txt") == kb.MFNG(THETA, [0.4, 0.6], 4, 200)
    assert "give --k" in run("generate mfng.json --nodes 200", 1).err


def test_an_option_replaces_only_its_part_of_a_record(run, tmp_path):
    for i in 1, 2:
        assert f"shard: {i}/4" in run(f"generate graph500 --scale 8 --seed 5 --shard {i}/4 -o {i}.bin").out
    first, second = ((tmp_path / name).read_bytes() for name in ("1.bin", "2.bin"))
    (tmp_path / "1.bin").unlink()
    for options, expected in ("", first), ("--seed 5", first), ("--shard 2/4", second):
        run(f"generate 1.bin.kronbook.json {options} -o again.bin")
        assert (tmp_path / "again.bin").read_bytes() == expected


def test_a_dry_run_says_what_would_be_refused(run):
    printed = run("generate graph500 --scale 30 --edgefactor 1e5 -o g.sg --dry-run")
    assert "would be refused" in printed.err and "drops loops and repeats" in printed.out
    facts = json.loads(
        run("generate graph500 --scale 28 --seed 1 --shards 256 -o g.bin --dry-run --json").out
    )
    assert facts["bytes_per_file"] == 2**28


@pytest.mark.parametrize(
    "line", ["fit data.dat -o data.dat", "stats a.csv --figure ./a.csv", "fit data.dat -o a.csv"]
)
def test_the_data_is_never_overwritten(run, tmp_path, line):
    for name in "data.dat", "a.csv":
        (tmp_path / name).write_text("0 1\n1 2\n")
    run(line, 1)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["0 1\n1 2\n"] * 2


def test_a_model_or_a_record_is_never_overwritten(run):
    kb.Kronecker(THETA, 5).save("model.json")
    assert "would be lost" in run("generate model.json -o model.json --format csv", 1).err
    run("generate model.json --noise 1e-6 -o g.csv")
    assert "would be lost" in run("fit g.csv -o g.csv.kronbook.json", 1).err
    assert "leave out --noise" in run("generate g.csv --noise 1e-6", 1).err
    assert kb.load_model("model.json").k == kb.load_model("g.csv").k == 5


@pytest.mark.parametrize("name", ["g.bin", "g.dat"])
def test_a_graph_that_starts_with_a_brace_is_no_model_file(run, tmp_path, name):
    model = kb.graph500(7, 1)
    seed = next(seed for seed in range(10**4) if model.sample(rng=seed).edges[0, 0] == ord("{"))
    kb.write(model.stream(rng=seed), name, format="graph500")
    run(f"generate {name} -o again.bin")
    assert (tmp_path / "again.bin").read_bytes() == (tmp_path / name).read_bytes()


def test_a_dry_run_counts_the_memory_of_the_larger_half(run):
    kb.SOAR("0.1 0.1; 0.1 0.1", "1 1; 1 1", 10).save("model.json")
    facts = json.loads(run("generate model.json -o g.sg --dry-run --json").out)
    assert facts["memory_bytes"] >= 32 * 4**10


def test_loops_can_be_left_out(run, tmp_path):
    (tmp_path / "g.txt").write_text("0 1\n1 1\n1 2\n")
    (tmp_path / "groups.csv").write_text("node,group\n0,a\n1,a\n")
    for more in "", "--memberships groups.csv":
        assert json.loads(run(f"stats g.txt --no-loops {more} --json").out)["listed_edges"] == 2


def test_the_advice_in_an_error_can_be_followed(run, tmp_path):
    (tmp_path / "wrote.csv").write_text("journal,author,paper\nJ,1,1\nJ,2,1\nK,2,3\n")
    assert "--read NAME" in run("stats wrote.csv", 1).err
    assert json.loads(run("stats wrote.csv --read columns=author,paper --bipartite --json").out)["nodes"] == 4
    (tmp_path / "mail.csv").write_text("source,target\nAda,Ben\nBen,Cy\n")
    (tmp_path / "units.csv").write_text("employee,unit\nAda,Sales\nBen,Sales\nCy,Tax\n")
    line = "stats mail.csv --memberships units.csv"
    assert "--read-memberships NAME" in run(line, 1).err
    assert json.loads(run(f"{line} --read-memberships header=True --json").out)["memberships"] == 3


def test_affiliation_graphs(run):
    run("generate soar --initiator THETA --membership THETA --k 9 --seed 0 -o social.txt")
    made, expected = kb.read_affiliation("social.txt"), kb.SOAR(THETA, THETA, 9).sample(rng=0)
    assert (made.memberships != expected.memberships).nnz == 0 and len(made.graph.edges) == len(
        expected.graph.edges
    )
    run("fit social.txt --method soar --seed 0 -o model.json")
    assert isinstance(kb.load_model("model.json"), kb.SOAR)


def test_the_demo(run, tmp_path):
    printed = run("fit python-imports --seed 0 --compare --figure demo.png").out
    assert "initiator" in printed and "effective diameter" in printed
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("", 2, "COMMAND"),
        ("generate graph500 --scale big", 2, "not a whole number"),
        ("generate graph500 --scale 50000", 1, "log2 of n"),
        ("generate graph500", 1, "needs --scale"),
        ("generate graph5000 --scale 5", 1, "neither a file nor"),
        ("generate graph500 --scale 5 --shard 1/2", 1, "need a --seed"),
        ("generate graph500 --scale 5 --seed 0 --shard 2/2", 1, "counts from 0"),
        ("generate graph500 --scale 5 --undirected", 1, "--undirected cannot be used"),
        ("generate graph500 --scale 5 -o missing/g.txt", 1, "does not exist"),
        ("generate graph500 --scale 5 -o g.docx", 1, "names no format"),
        ("generate kronecker --initiator 1,2;3 --k 2", 1, "ragged"),
        ("generate graph500 --scale 5 --seed -1", 2, "cannot be negative"),
        ("fit missing.txt", 1, "neither a file nor"),
        ("fit python-imports -o missing/model.json", 1, "cannot write"),
        ("stats python-imports --read header", 1, "NAME=VALUE"),
    ],
)
def test_errors_take_one_line(run, line, status, cause):
    printed = run(line, status)
    assert printed.out == "" and printed.err.count("\n") == 1 and cause in printed.err


def test_a_closed_pipe_ends_it_quietly():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "generate", "graph500", "--scale", "30"], **pipes) as process:
        process.stdout.read(10**5)
        process.stdout.close()
        assert (process.wait(120), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupted_run_leaves_the_old_file(tmp_path, stop):
    (path := tmp_path / "g.bin").write_bytes(b"old")
    words = [*COMMAND, "generate", "graph500", "--scale", "25", "-o", path]
    heed = partial(signal.signal, stop, signal.SIG_DFL)  # even if the tests run under nohup
    with subprocess.Popen(words, stderr=subprocess.PIPE, preexec_fn=heed) as process:
        while process.poll() is None and not any(part.stat().st_size for part in tmp_path.glob(".*.partial")):
            time.sleep(0.01)
        process.send_signal(stop)
        assert process.wait(60) == 130
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"


def test_a_hangup_stays_ignored_under_nohup(tmp_path):
    words = ["nohup", *COMMAND, "generate", "graph500", "--scale", "16"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=tmp_path) as process:
        process.stdout.read(10**5)
        process.send_signal(signal.SIGHUP)
        assert len(process.stdout.read()) > 10**7 and process.wait(60) == 0


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_a_killed_script_leaves_no_spill(tmp_path, stop):
    code = "import kronbook as kb; list(kb.RMAT('.57 .19; .19 .05', 24, 10**7, duplicates='redraw').stream())"
    env = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, env=env) as process:
        while not any(path.stat().st_size for path in tmp_path.glob("kronbook-*")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(stop)
        assert process.stderr.read() == b""
    assert not list(tmp_path.iterdir())


def test_twin_with_groups_and_its_model(run, tmp_path):
    real = kb.Kronecker("0.9 0.6; 0.6 0.3", 8, directed=False, loops=False).sample(rng=0)
    kb.write(real, "real.txt")
    (tmp_path / "groups.csv").write_text("node,side\n" + "".join(f"{u},{'ab'[u % 2]}\n" for u in range(256)))
    line = "twin real.txt --groups groups.csv --seed 2"
    facts = json.loads(run(f"{line} -o twin.csv --model model.json --figure twin.png --json").out)
    twin, expected = kb.read("twin.csv"), kb.twin(real, groups=["a", "b"] * 128, rng=2)
    assert np.array_equal(twin.edges, expected.edges) and np.array_equal(twin.groups, expected.groups)
    assert facts["edges"] == len(twin.edges) and facts["comparison"]["ranking"] == ["twin"]
    assert (tmp_path / "twin.png").stat().st_size > 10_000
    run("fit real.txt --method nested --groups groups.csv --seed 2 -o fitted.json")
    assert kb.load_model("fitted.json") == kb.load_model("model.json")

    plan = json.loads(run("generate model.json --nodes 1e9 --edges 2e10 --dry-run --json").out)
    assert (plan["nodes"], plan["expected_edges"]) == (10**9, 2 * 10**10)
    run(f"{line} --scale 2.5 -o large.mtx")
    assert kb.read("large.mtx").n == 640
    (tmp_path / "piped.txt").write_text(run("twin real.txt --nodes 300 --edges 900 --seed 2").out)
    assert kb.read("piped.txt").n == 300 and abs(len(kb.read("piped.txt").edges) - 900) < 20


def test_twin_of_an_affiliation_graph(run):
    run("generate soar --initiator THETA --membership THETA --k 8 --seed 0 -o real.txt")
    run("twin real.txt --seed 0 -o twin.txt")
    assert "memberships" in run("stats twin.txt").out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-o real.txt", "is an input"),
        ("--groups groups.txt -o groups.txt", "is an input"),
        ("--groups groups.txt -o out.txt", "no category for"),
        ("--groups nowhere.txt -o out.txt", "nowhere.txt"),
        ("-o out.txt --model out.csv", "model.json"),
        ("-o out.txt --nodes 2", "at least"),
        ("-o out.txt --edges 1e9", "room for at most"),
    ],
)
def test_twin_refuses_before_it_writes(run, tmp_path, words, cause):
    run("generate graph500 --scale 6 --simple --seed 0 -o real.txt")
    (tmp_path / "groups.txt").write_text("0 5\n1 6\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert cause in run(f"twin real.txt {words}", 1).err
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("t.memberships.csv", "twin real.csv --memberships t.memberships.csv -o t.csv"),
        ("t.csv.groups.csv", "twin real.csv --groups t.csv.groups.csv -o t.csv"),
        ("t.csv.kronbook.json", "twin real.csv --groups t.csv.kronbook.json -o t.csv"),
        ("t.bin.weights", "twin t.bin.weights -o t.bin"),
        ("t.csv", "twin real.csv --groups t.csv -o link.csv"),
        ("t.csv", "twin real.csv --model real.csv.kronbook.json"),
        ("t.csv", "twin real.csv -o real.csv.groups.csv"),
        ("t.csv", "generate real.csv --seed 5 -o real.csv"),
    ],
)
def test_no_command_writes_over_what_it_reads(run, tmp_path, name, words):
    edges = kb.graph500(6, simple=True).sample(rng=0).edges
    kb.write(kb.Graph(edges, 64, False, groups=np.arange(64) % 2), tmp_path / "real.csv")
    if words.startswith("generate"):
        run("generate graph500 --scale 6 --seed 0 -o real.csv")
    rows = (
        [(u, v, 1 + u % 3) for u, v in edges] if "weights" in name else [(u, f"g{u % 2}") for u in range(64)]
    )
    (tmp_path / name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    os.link(tmp_path / name, tmp_path / "link.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert "is an input" in run(words, 1).err
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}
