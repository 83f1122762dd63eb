PROJECT ?= x
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: pdf html docx xlsx check test lint docs gallery bench lock

pdf html docx xlsx: $(VENV)/installed
	$(BIN)/calcnote build "$(PROJECT)" --to $@

check: $(VENV)/installed
	$(BIN)/calcnote check "$(PROJECT)"

test: $(VENV)/installed-dev
	$(BIN)/pytest -n auto

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/oxlint calc/serve

docs: $(VENV)/installed
	$(BIN)/sphinx-build -W -b html docs build/docs

gallery: $(VENV)/installed-dev
	$(BIN)/python docs/draw_gallery.py

bench: $(VENV)/installed
	$(BIN)/python -m pip install --quiet -r benchmarks/requirements.txt
	$(BIN)/python benchmarks/run.py

lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --no-header --no-annotate -o requirements.lock

$(VENV)/installed: pyproject.toml requirements.lock
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -c requirements.lock -e .
	touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(BIN)/python -m pip install --quiet -c requirements.lock -e ".[dev]"
	touch $@
