# Each target makes its own virtual environment, and remakes it when setup.cfg changes.
PYTHON ?= python3
BIN := $(if $(filter Windows_NT,$(OS)),Scripts,bin)

EXTRAS_demo :=
EXTRAS_test := [test]
EXTRAS_lint := [lint]
EXTRAS_bench := [bench]

.PHONY: demo test lint bench clean
.PRECIOUS: .venv-%/installed

demo: .venv-demo/installed
	.venv-demo/$(BIN)/pmcd-ot run cases/gravity-dam.yaml

test: .venv-test/installed
	.venv-test/$(BIN)/python -m pytest -n 2

lint: .venv-lint/installed
	.venv-lint/$(BIN)/ruff check .
	.venv-lint/$(BIN)/ruff format --check .
	.venv-lint/$(BIN)/mypy
	.venv-lint/$(BIN)/lint-imports

bench: .venv-bench/installed
	.venv-bench/$(BIN)/python benchmarks/run.py

.venv-%/installed: setup.cfg
	$(PYTHON) -m venv .venv-$*
	.venv-$*/$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS_$*)"
	touch $@

clean:
	rm -rf .venv-* build dist *.egg-info
