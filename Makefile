# Each target creates .venv if need be. Choose its Python with `make install PYTHON=python3.12`.
PYTHON ?= python3
VENV_PYTHON := .venv/bin/python

.PHONY: install lab check test test-widgets lessons book bench

install:
	@command -v $(PYTHON) >/dev/null || { \
		echo "There is no $(PYTHON). Install Python 3.11 or newer, or name yours with PYTHON=." >&2; \
		exit 2; }
	@$(PYTHON) tools/install.py

lab: install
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
		|| $(VENV_PYTHON) -m pip install --editable ".[book]"
	$(VENV_PYTHON) -m sphinx --quiet --fresh-env --conf-dir tools/book \
		--doctree-dir build/doctrees $(ARGS) . build/book
	@echo "Open build/book/index.html"

bench: install
	$(VENV_PYTHON) -m bench $(ARGS)
