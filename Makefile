# Every target sets up what it needs in .venv. PYTHON names the interpreter: 3.11 or later.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check $(PIP_FLAGS)
KERNELS := $(shell find pathfollow_cli -name '*.pyx' -o -name '*.pxd')
CHECKED := build/checked/lib
KERNEL_TESTS := $(addprefix tests/,formats linalg mip path presolve runtime simplex validation \
	test_build.py continuous/test_exact.py continuous/test_last_bit.py \
	continuous/test_quadratic.py editing/test_sequences.py proof/test_errors.py)
SOURCES := CHANGELOG.md LICENSE Makefile README.md pyproject.toml setup.py \
	benchmarks docs netlib_samples pathfollow_cli tests

# The kernels in the source tree are always the fast ones.
unexport PATHFOLLOW_CHECKED

.PHONY: demo test test-fast test-checked test-lowest test-newest lint build clean
.NOTPARALLEL:

demo: build
	$(BIN)/pathfollow solve netlib_samples/bakery.mps

test: test-fast test-checked

test-fast: build $(VENV)/.extra-test
	$(BIN)/pytest -n auto

# A second copy of the package, with bounds checks, goes ahead of the first on the import path.
test-checked: build $(VENV)/.extra-test
	@if [ -d $(CHECKED) ]; then find $(CHECKED) -name '*.py' -delete; fi
	PATHFOLLOW_CHECKED=1 $(BIN)/python setup.py --quiet build --build-lib $(CHECKED)
	PATHFOLLOW_CHECKED=1 PYTHONSAFEPATH=1 PYTHONPATH="$(CURDIR)/$(CHECKED)" \
		$(BIN)/pytest -n auto $(KERNEL_TESTS)

# The lowest versions that pyproject.toml allows, on the oldest Python here.
test-lowest: copy-lowest
	$(PYTHON) tests/versions.py pins > build/lowest/pins.txt
	$(call test-copy,lowest,oldest) PIP_FLAGS="--constraint pins.txt"

# The newest Python here, with the versions that pip picks for it.
test-newest: copy-newest
	$(call test-copy,newest,newest)

# A copy of the sources has its own .venv and kernels, which outlast it to spare the next build.
copy-%:
	@mkdir -p build/$*/pathfollow_cli
	@cd build/$* && rm -rf $(filter-out pathfollow_cli,$(SOURCES)) \
		&& find pathfollow_cli -type f ! -name '*.so' -delete
	@tar -cf - --exclude '*.so' --exclude '*.c' --exclude __pycache__ $(SOURCES) \
		| tar -xf - -C build/$*

test-copy = +python=$$($(PYTHON) tests/versions.py $(2)) && "$$python" --version \
	&& $(MAKE) -C build/$(1) test-fast PYTHON="$$python"

lint: $(VENV)/.extra-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	@PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(KERNELS)  # it runs pycodestyle by name
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

# Bytecode is written here because Python may be set never to cache it, which slows every start.
build: $(VENV)/.built
	@$(BIN)/python -m compileall -q pathfollow_cli

clean:
	rm -rf $(VENV) build dist *.egg-info
	find pathfollow_cli \( -name '*.so' -o -name '*.c' \) -delete

# Installs the list that a Python expression picks from the tables of pyproject.toml.
install-listed = $(BIN)/python -c "import tomllib; \
	tables = tomllib.load(open('pyproject.toml', 'rb')); print(*$(1), sep='\n')" > $@.txt \
	&& $(INSTALL) --requirement $@.txt

$(VENV)/.dependencies: pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and \
		'pathfollow needs Python 3.11 or later: try make PYTHON=python3.11')"
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	@echo "Installing the dependencies"
	@$(call install-listed,tables['build-system']['requires'] + tables['project']['dependencies'])
	@touch $@

$(VENV)/.extra-%: $(VENV)/.dependencies
	@echo "Installing the $* tools"
	@$(call install-listed,tables['project']['optional-dependencies']['$*'])
	@touch $@

# When only kernels have changed, only those are compiled.
$(VENV)/.built: $(VENV)/.dependencies setup.py $(KERNELS)
	@echo "Compiling the kernels, which can take a minute or two"
	$(if $(filter-out $(KERNELS),$?), \
		rm -rf build/fast build/checked && $(INSTALL) --no-build-isolation --no-deps --editable ., \
		$(BIN)/python setup.py --quiet build_ext --inplace)
	@touch $@
