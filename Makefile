# Every target sets up what it needs in .venv. PYTHON must be 3.11 or newer.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST_FLAGS ?= -n auto --dist worksteal

.PHONY: demo test lint format docs dev clean

demo: $(VENV)/.installed
	rm -rf demo && mkdir demo
	$(BIN)/dfjsp table8 --out demo/table8 --out demo/table8.md
	$(BIN)/dfjsp report demo/table8 --out demo/report.html

test: dev
	$(BIN)/python -m pytest $(PYTEST_FLAGS)

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=package $(BIN)/lint-imports

format: dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

docs: dev
	$(BIN)/mkdocs build --strict

dev: $(VENV)/.installed-dev

clean:
	rm -rf build demo site

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dfjsp needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[test,lint,docs]"
	touch $@ $(VENV)/.installed
