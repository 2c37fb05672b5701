PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNEL_SOURCES := CMakeLists.txt $(wildcard petri_tss/native/*.hpp petri_tss/native/*/*.[ch]pp)
# Extra arguments for the build, for pytest and for the benchmark.
BUILD ?=
TESTS ?=
BENCH ?=

.PHONY: demo test lint reports bench clean

demo: $(VENV)/installed
	$(BIN)/petri-tss invariants nets/protocol3.pnml

test: $(VENV)/tools
	$(BIN)/pytest -q -n auto $(TESTS)

lint: $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Exit status 1 means that a property fails, which some of the examples are there to show.
reports: $(VENV)/installed
	for name in $(basename $(notdir $(wildcard nets/*.pnml))); do \
	  $(BIN)/petri-tss report nets/$$name.pnml --properties nets/$$name.props -o reports/$$name.html \
	    || test $$? = 1 || exit; \
	done

bench: $(VENV)/installed
	$(BIN)/python -m benchmarks $(BENCH)

clean:
	rm -rf $(VENV) build dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml $(KERNEL_SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(BUILD) --editable .
	touch $@

# Read from pyproject.toml, so that adding the tools does not compile the kernels again.
$(VENV)/tools: $(VENV)/installed
	$(BIN)/python -c "import tomllib; extras = tomllib.load(open('pyproject.toml', 'rb'))['project']['optional-dependencies']; \
	  print(*sum(extras.values(), []), sep='\n')" > $(VENV)/tools.txt
	$(BIN)/python -m pip install --quiet --requirement $(VENV)/tools.txt
	touch $@
