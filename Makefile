PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
DEVELOPING := $(VENV)/.developing
PUBLISHING := $(VENV)/.publishing
PYTEST := $(BIN)/pytest -q -n auto --dist loadgroup
BIOME := npx --yes @biomejs/biome@2.2.4

MINUTES ?= 30
SEED ?= 0

.PHONY: demo check test soak lint docs site notebooks benchmarks

demo: $(INSTALLED)
	$(BIN)/qapmodels solve data/clinic.json
	$(BIN)/qapmodels validate data/clinic.json --engine pyomo --bound lap

check: lint
	$(BIN)/qapmodels precompile
	$(PYTEST) -m "not slow and not soak"

test: $(DEVELOPING)
	$(BIN)/qapmodels precompile
	$(PYTEST)

soak: $(DEVELOPING)
	$(BIN)/qapmodels precompile
	$(PYTEST) -m soak
	$(BIN)/python -m tests.soak $(MINUTES) $(SEED)

lint: $(DEVELOPING)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy
ifeq ($(shell command -v npx),)
	@echo "The JavaScript was not linted: that needs npx, which comes with Node.js."
else
	$(BIOME) check --error-on-warnings
endif

docs: $(INSTALLED)
	$(BIN)/python docs/generate.py

site: $(PUBLISHING)
	$(BIN)/mkdocs build --strict

notebooks: $(DEVELOPING)
	$(BIN)/python docs/notebooks.py

benchmarks: $(INSTALLED)
	$(BIN)/python benchmarks/regenerate.py

# Python compiles the modules that it imports, which is far quicker than pip compiling all.
$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable .
	touch $@

$(DEVELOPING): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	touch $@ $(INSTALLED) $(PUBLISHING)

$(PUBLISHING): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable ".[site]"
	touch $@ $(INSTALLED)
