PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: install demo test lint docs

install: .venv/installed
# The command starts twice as fast from bytecode, also where Python is told to write none.
	@$(BIN)/python -m compileall -q gm

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	@echo "Installing both backends and the tools. cppyy builds from source, in a few minutes."
	$(PIP) --editable ".[dev]"
	@touch $@ .venv/for-demo .venv/for-files

.venv/for-demo .venv/for-files: pyproject.toml .ci/demo-requirements | $(BIN)/pip
	$(BIN)/python .ci/demo-requirements $(if $(GRAPH),--files) >$@.txt
	$(PIP) --requirement $@.txt
	@touch $@ .venv/for-demo

demo: .venv/for-$(if $(GRAPH),files,demo)
	@PYTHONPATH=. $(BIN)/python examples/demo.py $(if $(GRAPH),"$(GRAPH)")

test: install
	$(BIN)/python -m pytest -q -n auto --dist worksteal

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: install
	$(BIN)/sphinx-build -q -W --keep-going -b html docs docs/_build/html
