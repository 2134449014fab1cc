PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
DEVELOPING := $(VENV)/.developing

MINUTES ?= 30
SEED ?= 0

.PHONY: demo test soak lint docs

demo: $(INSTALLED)
	$(BIN)/qapmodels solve data/clinic.json
	$(BIN)/qapmodels validate data/clinic.json --engine pyomo --bound lap

test: $(DEVELOPING)
	$(BIN)/qapmodels precompile
	$(BIN)/pytest -q -n auto --dist loadgroup

soak: $(DEVELOPING)
	$(BIN)/qapmodels precompile
	$(BIN)/python -m tests.soak $(MINUTES) $(SEED)

lint: $(DEVELOPING)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

docs: $(INSTALLED)
	$(BIN)/python docs/generate.py

# Python compiles the modules that it imports, which is far quicker than pip compiling all.
$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable .
	touch $@

$(DEVELOPING): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	touch $@ $(INSTALLED)
