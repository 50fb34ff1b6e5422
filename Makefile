PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -c requirements.txt
# Modules are compiled as they are first imported, not at install, so Python must keep the result.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint setup

run: $(VENV)/.run
	$(BIN)/fishmodels $(ARGS)

test: $(VENV)/.dev
	$(BIN)/pytest -n 2 $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

setup: $(VENV)/.dev

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fishmodels needs Python 3.11 or later")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing fishmodels into $(VENV). This takes a minute or two, once."
	$(INSTALL) -e .
	@touch $@

$(VENV)/.dev: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	@touch $@ $(VENV)/.run
