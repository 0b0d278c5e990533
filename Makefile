# Each target makes its own virtual environment, and remakes it when setup.cfg changes.
PYTHON ?= python3
BIN := $(if $(filter Windows_NT,$(OS)),Scripts,bin)

EXTRAS_demo :=
EXTRAS_workbench := [workbench]
EXTRAS_test := [test]
EXTRAS_lint := [lint]
EXTRAS_docs := [docs]
EXTRAS_bench := [bench]
EXTRAS_mutate := [test,mutate]

.PHONY: demo workbench test soak test-lowest lint docs bench mutate generated clean
.PRECIOUS: .venv-%/installed

demo: .venv-demo/installed
	.venv-demo/$(BIN)/pmcd-ot run cases/gravity-dam.yaml

# `make workbench CASE=dam.yaml` opens that case. Without one, the page offers the examples.
workbench: .venv-workbench/installed
	.venv-workbench/$(BIN)/pmcd-ot serve $(if $(CASE),"$(CASE)")

# Many tests start the command, and would each compile it where Python is told not to keep bytecode.
test: .venv-test/installed
	.venv-test/$(BIN)/python -m compileall -q pmcd_ot
	.venv-test/$(BIN)/python -m pytest -n 2 --dist worksteal -m "not soak"

# The tests that are too long for `make test`.
soak: .venv-test/installed
	.venv-test/$(BIN)/python -m compileall -q pmcd_ot
	.venv-test/$(BIN)/python -m pytest -n 2 --dist worksteal -m soak

# The lower bounds of setup.cfg, as pins.
test-lowest:
	$(PYTHON) -m venv .venv-lowest
	sed -n 's/^ *\([a-z0-9-]*\)\(\[.*\]\)\{0,1\}>=/\1==/p' setup.cfg > .venv-lowest/pins.txt
	.venv-lowest/$(BIN)/python -m pip install --quiet --constraint .venv-lowest/pins.txt --editable ".[test]"
	.venv-lowest/$(BIN)/python -m pytest -n 2 --dist worksteal

lint: .venv-lint/installed
	.venv-lint/$(BIN)/ruff check .
	.venv-lint/$(BIN)/ruff format --check .
	.venv-lint/$(BIN)/mypy
	.venv-lint/$(BIN)/lint-imports

# A warning fails the build. Every page is read anew, because the code makes figures and reference pages.
docs: .venv-docs/installed
	.venv-docs/$(BIN)/python -m sphinx --fail-on-warning --fresh-env --quiet --doctree-dir build/doctrees docs build/manual
	@echo "The manual is in build/manual/index.html."

bench: .venv-bench/installed
	.venv-bench/$(BIN)/python benchmarks/run.py

# Every function in the files that pyproject.toml names, except those that make caveats, outlines and trials,
# and those that spread a load over an elastic section.
FUNCTIONS = $(shell sed -n '/dam: Shape/!s/^ *def \([a-z0-9_]*\).*/\1/p' pmcd_ot/mechanics/*.py pmcd_ot/mechanics/contact/*.py pmcd_ot/dam/criteria.py pmcd_ot/dam/*/*.py \
	| grep -v -e caveats -e outline -e spread | sort -u)
MUTANTS ?= $(FUNCTIONS:%=*%__mutmut_*)
JOBS ?= 2

mutate: .venv-mutate/installed
	@set -f; PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 .venv-mutate/$(BIN)/mutmut run --max-children $(JOBS) $(MUTANTS)
	.venv-mutate/$(BIN)/mutmut results | sed '/not checked/d'

generated: .venv-demo/installed
	.venv-demo/$(BIN)/pmcd-ot validate --output docs/validation.md
	.venv-demo/$(BIN)/pmcd-ot schema case > schema/case.schema.json
	.venv-demo/$(BIN)/pmcd-ot schema study > schema/study.schema.json
	cd docs && ../.venv-demo/$(BIN)/python -m extensions.reference
	.venv-demo/$(BIN)/python docs/tutorials/drawings.py

.venv-%/installed: setup.cfg
	$(PYTHON) -m venv .venv-$*
	.venv-$*/$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS_$*)"
	touch $@

clean:
	rm -rf .venv-* build dist *.egg-info
