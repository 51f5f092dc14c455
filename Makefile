# The first Python on the path that is new enough.
PYTHON ?= $(shell for python in python3 python3.13 python3.12 python3.11 python; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$python && break; done)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Where Python may not write bytecode as it goes, each process would compile the package anew.
COMPILE := $(BIN)/python -m compileall -q workflow/amagat

.PHONY: all test lint validate bench test-install test-versions test-slurm lock clean

all: .venv/with-test
	@$(COMPILE)
	$(BIN)/amagat run

test: .venv/with-test
	@$(COMPILE)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: .venv/with-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules

# The long trials behind docs/validation.md. For some only: make validate TRIALS="coverage slips"
TRIALS ?= $(basename $(notdir $(wildcard benchmarks/validation/*.py)))
validate: .venv/with-test
	@for trial in $(TRIALS); do echo "== $$trial"; $(BIN)/python benchmarks/validation/$$trial.py || exit; done

bench: .venv/with-bench
	@$(COMPILE)
	$(BIN)/python benchmarks/speed.py

test-install: .venv/with-test
	tests/install/run

test-versions:
	tests/versions/run lowest
	tests/versions/run newest

test-slurm: .venv/with-slurm
	PATH="$(CURDIR)/$(BIN):$$PATH" tests/slurm/run

# Names and versions only, from a new environment with every extra.
lock:
	$(PYTHON) -m venv --clear .venv/lock
	.venv/lock/bin/python -m pip install --quiet --editable '.[test,lint,bench,slurm]'
	.venv/lock/bin/python -m pip list --format freeze --exclude-editable \
		--exclude pip --exclude setuptools > requirements.lock
	rm -r .venv/lock

clean:
	rm -rf data/derived .snakemake

$(BIN)/python:
	@test -n "$(PYTHON)" || { echo "amagat needs Python 3.11 or newer."; exit 1; }
	$(PYTHON) -m venv .venv

.venv/with-%: pyproject.toml requirements.lock | $(BIN)/python
	$(INSTALL) --constraint requirements.lock --editable '.[$*]'
	touch $@
