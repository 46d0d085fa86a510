# Needs only make and Python 3.11 or later. Choose another Python with `make PYTHON=python3.13 ...`.
PYTHON ?= python3
VENV = .venv
PY = $(VENV)/bin/python
PIP = "$(PY)" -m pip install --quiet --disable-pip-version-check
PYTEST = OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 "$(PY)" -m pytest -q -n logical --maxprocesses 4
VERSION = -c 'import sys; print("%d.%d" % sys.version_info[:2])'
DIR = student

.PHONY: help lab test lint unit nbval notebooks student book bench mutations pins setup python
.NOTPARALLEL:

help: ## list these commands
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-10s %s\n", $$1, $$2}' Makefile

lab: setup ## open the course in JupyterLab (ARGS="--no-browser --port 9000")
	"$(PY)" -m jupyterlab --ip 127.0.0.1 --allow-root \
		--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb \
		--LabApp.extension_manager=readonly \
		--MappingKernelManager.transport_encryption=auto $(ARGS)

test: lint unit nbval ## run the next three

lint: setup ## check style with ruff, and the library's types with mypy
	"$(PY)" -m ruff check
	"$(PY)" -m ruff format --check
	"$(PY)" -m mypy

unit: setup ## run tests/
	$(PYTEST) --dist loadgroup tests

nbval: setup ## run the notebooks and compare with their stored outputs (NN=04 for one)
	$(PYTEST) --dist loadfile --nbval --nbval-current-env $(foreach n,$(or $(NN),[0-9]),notebooks/$(n)*.ipynb)

notebooks: setup ## run the .py notebooks and store their outputs (NN=04 for one)
	"$(PY)" tools/notebooks.py build $(NN)

student: setup ## write the notebooks without solutions (DIR=student)
	"$(PY)" tools/notebooks.py student "$(DIR)"

book: setup $(VENV)/docs.installed ## build the HTML book in build/book
	rm -rf build/book build/doctrees
	"$(PY)" -m sphinx -q -W --keep-going -c docs -d build/doctrees . build/book
	@echo "Open build/book/index.html"

bench: setup $(VENV)/benchmarks.installed ## measure speed and memory
	"$(PY)" benchmarks/run.py $(ARGS)

mutations: setup ## break formulas on purpose, and see that the notebooks notice
	"$(PY)" tools/mutations.py $(ARGS)

COMPILE = uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--fork-strategy fewest --no-annotate --custom-compile-command "make pins" $(ARGS)

pins: ## pin the dependencies again; needs uv (ARGS=--upgrade)
	$(COMPILE) --extra tests -o requirements.txt
	$(COMPILE) --extra book -c requirements.txt -o docs/requirements.txt
	$(COMPILE) --extra bench -c requirements.txt -o benchmarks/requirements.txt

setup: $(VENV)/installed ## make .venv from the pins; the other commands do this themselves

# Make the environment if it is missing. Never pass over a PYTHON that was asked for.
python:
	@if ! "$(PY)" -c 'import pip' 2>/dev/null; then \
		"$(PYTHON)" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
			echo "Python 3.11 or later is needed, and '$(PYTHON)' is older or missing." \
				"Name another: make $(MAKECMDGOALS) PYTHON=python3.13" >&2; exit 1; }; \
		rm -f "$(VENV)"/*installed; "$(PYTHON)" -m venv "$(VENV)"; \
	elif [ "$(origin PYTHON)" != file ] && \
			[ "$$("$(PYTHON)" $(VERSION))" != "$$("$(PY)" $(VERSION))" ]; then \
		echo "$(VENV) holds Python $$("$(PY)" $(VERSION)). Delete it to use '$(PYTHON)'." >&2; exit 1; \
	fi

$(VENV)/installed: requirements.txt pyproject.toml | python
	@echo "Installing the pinned packages into $(VENV). The first time takes a few minutes."
	$(PIP) -r requirements.txt
	$(PIP) --no-deps --no-build-isolation --editable .
	@touch $@

$(VENV)/%.installed: %/requirements.txt | python
	$(PIP) -r $<
	@touch $@
