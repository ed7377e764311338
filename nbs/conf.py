"""Sphinx configuration: renders the notebooks in this folder from their stored outputs."""

import os
import sys
from pathlib import Path

import kronbook

sys.path.insert(0, str(Path(__file__).parent.parent / "tools"))

project, release = "kronbook", kronbook.__version__
author = copyright = "kronbook developers"

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
    "book.contents",
    "book.pages",
    "book.reference",
    "book.downloads",
    "book.source",
]
html_theme, html_title, html_favicon = "furo", project, "_static/favicon.svg"
html_static_path, html_css_files = ["_static"], ["book.css"]
html_js_files = ["search.js", "scroll.js"]
html_baseurl = os.environ.get("KRONBOOK_SITE", "")  # where the links in a downloaded notebook lead
repository = os.environ.get("KRONBOOK_REPOSITORY", "")
html_copy_source = False
exclude_patterns = ["**.ipynb_checkpoints", "_contents.md"]
copybutton_exclude = ".gp, .go"  # an example's prompts and results
myst_enable_extensions = ["dollarmath", "amsmath"]
myst_heading_anchors = 3
default_role = "literal"
nb_execution_mode = "off"
nb_merge_streams = True
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"
