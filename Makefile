# Each target creates .venv if need be. Choose its Python with `make install PYTHON=python3.12`.
PYTHON ?= python3
VENV_PYTHON := .venv/bin/python

.PHONY: install lab check test test-widgets lessons book bench address constraints binder

INSTALL = @command -v $(PYTHON) >/dev/null || { \
	echo "There is no $(PYTHON). Install Python 3.11 to 3.14, or name yours with PYTHON=." >&2; \
	exit 2; }; $(PYTHON) tools/install.py

install:
	$(INSTALL)

lab:
	$(INSTALL) --student
	$(VENV_PYTHON) -m ecgkit lab $(ARGS)

check: install
	$(VENV_PYTHON) tools/run_tests.py --quick $(ARGS)

test: install
	$(VENV_PYTHON) tools/run_tests.py $(ARGS)

test-widgets: install
	$(VENV_PYTHON) tools/run_tests.py widgets

lessons: install
	$(VENV_PYTHON) -m tools.run_lessons $(ARGS)

# pip runs only if a tool is missing, so that later builds need no network.
book: install
	@$(VENV_PYTHON) -c "[*map(__import__, ('myst_nb', 'furo', 'sphinx-mathjax-offline'))]" 2>/dev/null \
		|| $(VENV_PYTHON) -m pip install --constraint constraints.txt --editable ".[book]"
	$(VENV_PYTHON) -m sphinx --quiet --fresh-env --conf-dir tools/book \
		--doctree-dir build/doctrees $(ARGS) . build/book
	@echo "Open build/book/index.html"

bench: install
	$(VENV_PYTHON) -m bench $(ARGS)

address:
	@$(PYTHON) tools/set_address.py "$(URL)" $(BRANCH)

# The newest versions that pyproject.toml allows, for each Python and system. Test them afterwards.
constraints: install
	PATH="$$PATH:.venv/bin" uv pip compile pyproject.toml --quiet --upgrade --universal \
		--python-version 3.11 --extra test --extra formats --extra book --extra binder \
		--no-header --no-annotate --output-file constraints.txt

binder: install
	$(VENV_PYTHON) -m tools.rehearse_binder
