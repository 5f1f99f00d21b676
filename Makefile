PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint docs bench setup

run: setup
	$(BIN)/owopt run studies/design.yaml

test: setup
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: setup
	$(BIN)/python -c "from owopt.report.reference import write_markdown; write_markdown('docs/inputs.md')"

bench: setup .peers/installed
	$(BIN)/python benchmarks/performance.py

.peers/installed: benchmarks/peers.txt
	$(PYTHON) -m venv .peers
	.peers/bin/pip install --quiet --requirement benchmarks/peers.txt
	touch $@

setup: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	$(BIN)/python -m compileall -q owopt
	touch $@
