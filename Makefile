# Each target sets up what it needs in .venv. Name another interpreter with: make PYTHON=python3.12
PYTHON ?= $(shell for p in python3 python3.11 python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test mutants chromium lint bench bench-replay bench-corridor bench-report bench-reading bench-prove bench-pico bench-heap drawings clean

demo: .venv/installed
	@$(BIN)/crossbuck demo

test: lint chromium
	$(BIN)/python -m pytest --quiet --numprocesses auto

# The pages are tested in Chromium. Where it cannot be installed, those tests skip.
chromium:
	@command -v chromium >/dev/null || { [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null && \
		apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core >/dev/null; } || \
		echo "Chromium is not installed, so the tests of the pages will skip."

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --config-file firmware/mypy.ini

# Not part of CI: it takes minutes. Give options with: make mutants ARGS="richmond --every"
mutants: .venv/installed-dev
	@$(BIN)/python -m mutants $(ARGS)

bench: bench-replay bench-corridor bench-report bench-reading bench-prove bench-pico bench-heap

bench-replay: .venv/installed
	@$(BIN)/python bench/replay_speed.py

bench-corridor: .venv/installed
	@$(BIN)/python bench/corridor.py

bench-report: .venv/installed-dev chromium
	@$(BIN)/python bench/report_size.py

bench-reading: .venv/installed
	@$(BIN)/python bench/reading.py

bench-prove: .venv/installed
	@$(BIN)/python bench/prove_speed.py

bench-heap: .venv/installed-dev
	@$(BIN)/python bench/heap.py

bench-pico: .venv/installed-dev
	@$(BIN)/python bench/edge_to_output.py

drawings: .venv/installed-dev
	$(BIN)/python hw/draw.py
	for site in $(basename $(notdir $(wildcard host_tools/crossbuck/sites/*.toml))); do \
		$(BIN)/crossbuck draw $$site --out docs/plans/$$site.svg || exit; done

clean:
	rm -rf .venv .mypy_cache .pytest_cache .ruff_cache .hypothesis dist

.venv/installed: pyproject.toml
	@test -n "$(PYTHON)" || { echo "crossbuck needs Python 3.11 or later on PATH." >&2; exit 2; }
	@echo "Installing crossbuck into .venv ..."
	@$(PYTHON) -m venv .venv
	@$(PIP) --editable .
	@touch $@

# MicroPython's type stubs redefine the standard library, so they stay out of site-packages.
.venv/installed-dev: .venv/installed
	@echo "Installing the test tools into .venv ..."
	@$(PIP) --editable '.[dev]'
	@$(PIP) --upgrade --target .venv/typings 'micropython-rp2-rpi-pico-stubs==1.29.*'
	@touch $@
