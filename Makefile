# Needs only Python 3.11+ and make. Options for the run: make OPTIONS="--backend flint"
PYTHON ?= python3
LEAN ?= lean
STUDIES ?= results/linear results/slow-manifold results/lotka-volterra
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: all extend test prove lint docs bench clean

all: .venv/installed
	$(BIN)/eigenvariety run $(OPTIONS)

# The second run takes the new studies into the report.
extend: .venv/installed
	$(BIN)/eigenvariety run --extensions --backend flint $(OPTIONS)
	$(BIN)/eigenvariety run --backend flint $(OPTIONS)

# The tests start Python hundreds of times, so they need bytecode even where it writes none.
test: .venv/installed-dev
	@$(BIN)/python -m compileall -q pipeline
	$(BIN)/pytest --numprocesses 2 --dist worksteal $(OPTIONS)

# Only this needs Lean: see docs/lean.md.
prove: .venv/installed
	$(BIN)/python -m eigenvariety.certificates.lean.prove --lean "$(LEAN)" $(STUDIES)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakemake --lint

# Writes the API reference to build/api/index.html. An annotation that does not resolve fails it.
docs: .venv/installed-dev
	$(BIN)/python -W error::UserWarning -m pdoc --no-show-source --output-directory build/api docs/api.py

bench: .venv/installed
	$(BIN)/python benchmarks/run.py $(OPTIONS)

# Forgets which jobs are done. The results themselves stay.
clean:
	PYTHONPATH=pipeline $(PYTHON) -m eigenvariety.workflow.clean results

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "eigenvariety needs Python 3.11 or later: try make PYTHON=python3.11")'
	@echo "Installing eigenvariety and its dependencies into .venv. This takes a minute or two, once."
	@$(PYTHON) -m venv .venv
	@$(INSTALL) --editable .
	@touch $@

.venv/installed-dev: .venv/installed
	@echo "Installing the tools for tests into .venv."
	@$(INSTALL) --editable '.[dev]'
	@touch $@
