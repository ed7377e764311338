"""A notebook as the site shows it: cells folded or left out as their directives say, and alt text."""

import json
import re
from pathlib import Path
from textwrap import shorten

from docutils import nodes
from sphinx.application import Sphinx

from book.contents import filled
from notebooks import NBS

DIRECTIVE = re.compile(r"^#\s*\|\s*(\w+).*\n?", re.M)
TAGS = {
    "hide": "remove-cell",
    "default_exp": "remove-cell",
    "exporti": "hide-input",
    "fold": "hide-input",
    "answer": "hide-cell",
}


def render(app: Sphinx, docname: str, source: list[str]) -> None:
    """Turn the directives into myst-nb's cell tags, and give the first page the sidebar."""
    if Path(app.env.doc2path(docname)).suffix != ".ipynb":
        return
    nb = json.loads(source[0])
    nb["metadata"]["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in nb["cells"]:
        if cell["cell_type"] == "code":
            code = "".join(cell["source"])
            names, cell["source"] = DIRECTIVE.findall(code), DIRECTIVE.sub("", code)
            cell["metadata"]["tags"] = sorted({TAGS[name] for name in names if name in TAGS})
            if "answer" in names:
                prompts = {"code_prompt_show": "Show the answer", "code_prompt_hide": "Hide the answer"}
                cell["metadata"]["mystnb"] = prompts
    if docname == "index":
        app.env.note_dependency(NBS / "_contents.md")
        sidebar = filled((NBS / "_contents.md").read_text(encoding="utf-8"), docname, app.env.found_docs)
        nb["cells"].append({"cell_type": "markdown", "id": "sidebar", "metadata": {}, "source": sidebar})
    source[0] = json.dumps(nb)


def spoken(node: nodes.Element) -> str:
    """Its text, with a formula's TeX cut down to its letters and signs."""
    parts = [
        re.sub(r"\\[a-z]*\b(?=\{)|[\\{}]", "", x) if isinstance(x.parent, nodes.math) else x.astext()
        for x in node.findall(nodes.Text)
    ]
    return " ".join("".join(parts).split())


def describe_figures(app: Sphinx, tree: nodes.document, docname: str) -> None:
    """Alt text is the section's title, and the start of the paragraph that reads the figure aloud."""
    for section in tree.findall(nodes.section):
        for place, block in enumerate(section):
            for image in [] if isinstance(block, nodes.section) else block.findall(nodes.image):
                after = [] if section[0].astext() == "Exercises" else section[place + 1 : place + 2]
                near = [*after, *reversed(section[:place])]
                prose = next((spoken(x) for x in near if isinstance(x, nodes.paragraph)), "")
                words = shorten(f"Figure for “{spoken(section[0])}”. {prose}", 250, placeholder=" …")
                image["alt"] = image.get("alt") or words


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", describe_figures)
    app.connect("source-read", render)
