# Each target creates .venv if need be. Choose its Python with `make install PYTHON=python3.12`.
PYTHON ?= python3
VENV_PYTHON := .venv/bin/python

.PHONY: install lab test lessons

install:
	@command -v $(PYTHON) >/dev/null || { \
		echo "There is no $(PYTHON). Install Python 3.11 or newer, or name yours with PYTHON=." >&2; \
		exit 2; }
	@$(PYTHON) tools/install.py

lab: install
	$(VENV_PYTHON) -m ecgkit lab $(ARGS)

test: install
	$(VENV_PYTHON) tools/run_tests.py $(ARGS)

lessons: install
	$(VENV_PYTHON) tools/run_lessons.py $(ARGS)
