# Each target sets up what it needs in .venv on first use.
PYTHON ?= python3
GRAPH ?= python-imports
BIN := .venv/bin
MIN_PYTHON := $(shell sed -n 's/^min_python *= *//p' settings.ini)
CHECK_PYTHON := import sys; have = sys.version_info[:2]; \
  sys.exit(None if have >= tuple(map(int, "$(MIN_PYTHON)".split("."))) else \
  "kronbook needs Python $(MIN_PYTHON) or later, and this is %d.%d; try make PYTHON=python$(MIN_PYTHON)" % have)
.PHONY: help install demo test test-bounds test-floors test-release lint lab edit docs book export bench bench-page

help:
	@echo "make demo [GRAPH=file]   draw a graph beside its twin and its KronFit model, in demo/"
	@echo "make test                run the notebooks and tests/"
	@echo "make test-bounds         the same, with Numba checking every index"
	@echo "make test-floors         the readers' tests, with the lowest versions that settings.ini admits"
	@echo "make test-release        try the site and JupyterLab in Chromium, and install the package afresh"
	@echo "make lab                 open your own copy of the tour, lessons and guides in JupyterLab, in lab/"
	@echo "make edit                open the source notebooks in JupyterLab"
	@echo "make docs                build the site in _docs/html"
	@echo "make book                run every notebook and store its outputs"
	@echo "make export              export the notebooks to kronbook/ and README.md"
	@echo "make lint                ruff and mypy"
	@echo "make bench [ARGS=...]    check speed and memory against their targets; ARGS=--help lists the options"
	@echo "make bench-page          measure kronbook beside its peers, and rewrite nbs/benchmarks.md"

.venv/installed: settings.ini setup.py
	@test -x $(BIN)/python || $(PYTHON) -c '$(CHECK_PYTHON)'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -e .
	@touch $@

.venv/with-%: .venv/installed
	$(BIN)/python -m pip install -q -e ".[$*]"
	@touch $@

install: .venv/installed

demo: .venv/installed
	@mkdir -p demo
	@$(BIN)/kronbook twin "$(GRAPH)" --seed 0 -o demo/twin.txt
	@echo
	@$(BIN)/kronbook fit "$(GRAPH)" --seed 0 -o demo/kronfit.json
	@echo
	@$(BIN)/kronbook compare "$(GRAPH)" demo/twin.txt demo/kronfit.json --samples 1 --figure demo/twin.png

test: .venv/with-dev .venv/with-cluster .venv/with-tables
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

test-bounds:
	NUMBA_BOUNDSCHECK=1 $(MAKE) test

FLOORS ?= .venv/floors
READERS := tables exports readers columns categories objects known_formats affiliation_files

$(FLOORS)/installed: settings.ini
	$(PYTHON) -m venv --clear $(FLOORS)
	PIP_CONSTRAINT= $(FLOORS)/bin/python -m pip install -q pytest pytest-xdist hypothesis \
	  $(shell sed -n -E 's/^(tables_)?requirements *= *//p' settings.ini | sed 's/>=/==/g')
	@touch $@

test-floors: $(FLOORS)/installed
	PYTHONPATH="$(CURDIR)" NUMBA_CACHE_DIR="$(abspath $(FLOORS))/kernels" \
	  $(FLOORS)/bin/python -m pytest -q -n 2 -m "not data" -k "not twin" $(READERS:%=tests/test_%.py)

test-release: docs .venv/with-dev .venv/with-lab .venv/with-browser
	$(BIN)/python -m pytest -q -n 2 --dist loadfile tests/release

lint: .venv/with-dev .venv/with-cluster .venv/with-tables
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: .venv/with-docs .venv/with-lab
	$(BIN)/python tools/reader_copies.py
	$(BIN)/jupyter lab --ServerApp.root_dir=lab lab/tour.ipynb

edit: .venv/with-dev .venv/with-lab
	MATPLOTLIBRC="$(CURDIR)/nbs/matplotlibrc" $(BIN)/jupyter lab --ServerApp.root_dir=nbs

docs: .venv/with-docs
	$(BIN)/sphinx-build -W --keep-going -q -b html -d _docs/doctrees nbs _docs/html

export: .venv/with-dev
	$(BIN)/python tools/nb.py export

book: export .venv/with-cluster .venv/with-tables .venv/with-bench
	$(BIN)/python tools/nb.py run

bench: .venv/with-bench .venv/with-cluster .venv/with-tables
	$(BIN)/python -m benchmarks $(ARGS)

bench-page: .venv/with-bench .venv/with-cluster
	$(BIN)/python -m benchmarks.page $(ARGS)
