# Needs only make and Python 3.11 to 3.14. Choose another Python with `make PYTHON=python3.13 ...`.
PYTHON ?= python3
VENV = .venv
PY = $(VENV)/bin/python
PIP = "$(PY)" -m pip install --quiet --disable-pip-version-check
# One BLAS thread each, and have glibc keep freed arrays: faulting them in again is a fifth of a run.
TUNING = OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 \
	MALLOC_TOP_PAD_=268435456 MALLOC_MMAP_THRESHOLD_=33554432
PYTEST = $(TUNING) "$(PY)" -m pytest -q -n logical --maxprocesses 4 --dist loadgroup
NBVAL = --nbval --nbval-current-env $(foreach n,$(or $(NN),[0-9]),notebooks/$(n)*.ipynb)
UNIT = tests -m "not edits and not tour"
EXTRAS = $(VENV)/homework.installed $(VENV)/lite.installed
LITE = "$(PY)" -m tools.lite $(if $(PYODIDE),--pyodide "$(PYODIDE)")
# The settings lay out a whole chapter at once. Otherwise a link to a section opens it at the top.
LAB = "$(PY)" -m jupyterlab --ip 127.0.0.1 --allow-root \
	--LabApp.app_settings_dir="$(CURDIR)/tools/lab_settings" \
	--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb \
	--LabApp.extension_manager=readonly --MappingKernelManager.transport_encryption=auto
LIBRARY_TESTS = tests --ignore tests/course --ignore tests/simulation/test_parallel.py
with_lint = $(MAKE) -s lint & lint=$$!; $(PYTEST) $(1); tests=$$?; wait $$lint && exit $$tests
VERSION = -c 'import sys; print("%d.%d" % sys.version_info[:2])'

.PHONY: help learn lab test quick lint unit nbval edits lowest notebooks student homework links book pdf lite site tour bench mutations pins setup python
.NOTPARALLEL:

help: ## list these commands
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-10s %s\n", $$1, $$2}' Makefile

learn: setup ## open your own copy of the course in JupyterLab, making it if need be (DIR=my_course)
	"$(PY)" -m tools.learning "$(or $(DIR),my_course)"
	$(LAB) --ServerApp.root_dir="$(or $(DIR),my_course)" $(ARGS)

lab: setup ## open the course's own files in JupyterLab, to edit them (ARGS="--no-browser --port 9000")
	$(LAB) $(ARGS)

test: setup $(EXTRAS) ## run lint, unit and nbval, side by side
	$(call with_lint,$(NBVAL) $(UNIT))

quick: setup ## run lint and the library's own tests, in about two minutes
	$(call with_lint,$(LIBRARY_TESTS))

lint: setup ## check style with ruff, and the library's types and layers
	"$(PY)" -m ruff check
	"$(PY)" -m ruff format --check
	"$(PY)" -m mypy
	"$(dir $(PY))lint-imports" --no-cache --no-logo

unit: setup $(EXTRAS) ## run tests/
	$(PYTEST) $(UNIT)

nbval: setup ## check the notebooks' stored outputs, prose, exercises and widgets (NN=04 for one)
	$(PYTEST) $(NBVAL)

edits: setup ## run each chapter with other seeds, repeats and B, as a student would (NN=04 for one)
	$(PYTEST) tests/course/test_edits.py -k "$(NN)"

lowest: PY = build/lowest/bin/python
lowest: ## run the library's tests on the oldest packages that it allows; needs Python 3.11 or 3.12
	"$(PYTHON)" -m venv build/lowest
	"$(PY)" tools/lowest.py > build/lowest/requirements.txt
	$(PIP) --only-binary :all: -r build/lowest/requirements.txt
	$(PYTEST) -o addopts=-ra $(LIBRARY_TESTS)

notebooks: setup ## store the .py notebooks with their outputs (NN=04 for one; RUN=1 to run unchanged code)
	"$(PY)" tools/notebooks.py build $(NN) $(if $(RUN),--run)

student: setup ## write the notebooks without solutions (DIR=student)
	"$(PY)" tools/notebooks.py student "$(or $(DIR),student)"

homework: setup $(VENV)/homework.installed ## write the exercises as an nbgrader course (DIR=course)
	"$(PY)" -m tools.homework "$(or $(DIR),course)" $(NN)

links: setup ## check every reference, and link those between chapters (NN=04 for one; CHECK=1 to change nothing)
	"$(PY)" -m tools.references $(NN) $(if $(CHECK),--check)

book: setup $(VENV)/docs.installed ## build the HTML book in build/book
	rm -rf build/book build/doctrees
	"$(PY)" -m sphinx -q -W --keep-going -c docs -d build/doctrees . build/book
	@echo "Open build/book/index.html"

pdf: book ## print the chapters to build/pdf, with Chromium (NN=04 for one; SOLUTIONS=1; PAPER=Letter)
	"$(PY)" -m tools.handouts "$(or $(DIR),build/pdf)" $(NN) --paper "$(or $(PAPER),A4)" \
		$(if $(filter-out 0 no,$(SOLUTIONS)),--solutions)

lite: setup $(VENV)/lite.installed ## build the JupyterLite site in build/lite (PYODIDE=folder)
	$(LITE) "$(or $(DIR),build/lite)"

site: setup $(VENV)/lite.installed $(VENV)/docs.installed ## build the book and JupyterLite together in build/site
	$(LITE) --book "$(or $(DIR),build/site)"

tour: setup $(VENV)/lite.installed ## run, time and photograph each chapter in JupyterLite (PYODIDE=folder NN=04)
	$(if $(PYODIDE),,$(error name a local Pyodide: make tour PYODIDE=folder))
	"$(PY)" -m pytest -q -s tests/course/test_lite.py -m tour -k "$(NN)"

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
	$(COMPILE) --extra homework -c requirements.txt -o homework/requirements.txt
	$(COMPILE) --extra lite -c requirements.txt -o lite/requirements.txt
	echo "-e ." >> requirements.txt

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
	@"$(PY)" tools/supported.py
	$(PIP) -r requirements.txt
	@touch $@

$(VENV)/%.installed: %/requirements.txt | python
	$(PIP) -r $<
	@touch $@
