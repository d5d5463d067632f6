# On Windows, use the pip commands in README.md.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
OLDEST = $(VENV)-oldest
# Two versions of numba would keep replacing each other's compiled code in the package's folder.
OLDEST_PYTHON = NUMBA_CACHE_DIR="$(abspath $(OLDEST))/compiled" $(OLDEST)/bin/python

.PHONY: run test run-oldest test-oldest lint bench validate clean

run: $(VENV)/.installed
	$(BIN)/gmacspy run ctl/smbkc.ctl --out out

test: $(VENV)/.installed-dev
	$(BIN)/python -m pytest

# The same two on the lowest version of every dependency that pyproject.toml allows.
run-oldest: $(OLDEST)/.installed
	$(OLDEST_PYTHON) -m gmacspy run ctl/smbkc.ctl --out $(OLDEST)/out

test-oldest: $(OLDEST)/.installed
	$(OLDEST_PYTHON) -m pytest

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

# make bench FOLDERS="bbrkc snow" ORIGINAL=path/to/gmacs RELEASE=2.20.34
bench: $(VENV)/.installed
	$(BIN)/python benchmarks/whole_run.py $(FOLDERS) $(ORIGINAL:%=--original %) $(RELEASE:%=--release %)
	$(BIN)/python benchmarks/evaluation.py $(foreach folder,$(FOLDERS),$(firstword $(subst =, ,$(folder))))
	$(BIN)/python benchmarks/stages.py $(foreach folder,$(FOLDERS),$(firstword $(subst =, ,$(folder))))

# make validate CASES=folder TABLES="stocks releases" ONLY="smbkc-2024 smbkc-2.20.17"
validate: $(VENV)/.installed
	$(BIN)/python -m validation $(if $(CASES),"$(CASES)") $(TABLES:%=--table %) $(ONLY:%=--case "%")

clean:
	rm -rf $(VENV) $(OLDEST) out

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed

$(OLDEST)/.installed: pyproject.toml
	$(PYTHON) -m venv --clear $(OLDEST)
	$(OLDEST)/bin/python tests/oldest_versions.py > $(OLDEST)/requirements.txt
	$(OLDEST)/bin/python -m pip install --quiet --requirement $(OLDEST)/requirements.txt --editable . pytest hypothesis
	touch $@
