"""The tour and the guides work as copied, when `path` names a file of the reader's."""

import re

import nbformat
import networkx as nx
import pytest

import notebooks
from book import downloads

OURS = re.compile(r"^path = kb\.datasets\.path\(.*", re.M)
FRIENDS, CLUB = nx.powerlaw_cluster_graph(300, 4, 0.5, 0).edges, nx.karate_club_graph().to_directed().edges
FILES = {
    "friends.csv": "from,to\n" + "".join(f"p{u},p{v}\n" for u, v in FRIENDS),
    "both_ways.txt": "".join(f"{u} {v} {1 + u * v % 5}\n" for u, v in CLUB),
}


def code(name):
    book = downloads.standalone(name, downloads.all_pages(), downloads.on_site(""))
    return [cell.source for cell in book.cells if cell.cell_type == "code" and cell.id != "style"]


def run(cells, file, folder):
    (folder / file).write_text(FILES[file])
    assert OURS.search(cells[0])
    results = notebooks.outputs(
        [
            "import warnings; warnings.simplefilter('ignore')",
            *(OURS.sub(f"path = {file!r}", x) for x in cells),
        ],
        str(folder),
    )
    assert not isinstance(results, str), results


@pytest.mark.parametrize("file", FILES)
def test_the_whole_tour(file, tmp_path):
    run(code("tour"), file, tmp_path)
    assert (tmp_path / "twin.csv").is_file()


@pytest.mark.parametrize(
    "name", ["your_own_graph", "which_model", "scale", "load_test", "forecast", "similarity"]
)
def test_a_guides_first_cell(name, tmp_path):
    run(code(f"guides/{name}")[:1], "friends.csv", tmp_path)


def test_no_check_of_our_data_stands_in_the_readers_way():
    for path in [notebooks.NBS / "tour.ipynb", *notebooks.NBS.glob("guides/*.ipynb")]:
        for cell in nbformat.read(path, 4).cells:
            if cell.cell_type == "code":
                assert "hide" not in notebooks.directives(cell) and "assert " not in cell.source, path
