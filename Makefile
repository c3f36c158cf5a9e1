PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench campaign mutants

demo: .venv/.installed
	$(BIN)/pumphouse demo $(ARGS)

test: .venv/.installed-dev
	$(BIN)/pytest -q -n auto --dist worksteal $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.installed-dev
	$(BIN)/python -m compileall -q src
	$(BIN)/python -m tests.benchmarks $(ARGS)

campaign: .venv/.installed
	$(BIN)/pumphouse campaign --seed 1 --runs 2000

mutants: .venv/.installed-dev
	$(BIN)/python -m tests.mutants $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e .
	$(BIN)/python -m compileall -q src
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e '.[dev]'
	$(BIN)/python -m compileall -q src
	touch $@ .venv/.installed
