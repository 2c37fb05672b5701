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

# The exit status is not tested: some of the examples are there to show a property that fails.
reports: $(VENV)/installed
	for net in nets/*.pnml nets/*.sbml; do \
	  name=$$(basename $${net%.*}); \
	  rm -f reports/$$name.html; \
	  $(BIN)/petri-tss report $$net --properties nets/$$name.props -o reports/$$name.html; \
	  test -s reports/$$name.html || exit; \
	done

bench: $(VENV)/installed
	$(BIN)/python -m benchmarks $(BENCH)

clean:
	rm -rf $(VENV) build dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml $(KERNEL_SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(BUILD) --editable .
	$(BIN)/python -m compileall -q petri_tss
	touch $@

# Read from pyproject.toml, so that adding the tools does not compile the kernels again.
$(VENV)/tools: $(VENV)/installed
	$(BIN)/python -c "import tomllib; extras = tomllib.load(open('pyproject.toml', 'rb'))['project']['optional-dependencies']; \
	  print(*sum(extras.values(), []), sep='\n')" > $(VENV)/tools.txt
	$(BIN)/python -m pip install --quiet --requirement $(VENV)/tools.txt
	touch $@
