PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --editable
BUILD_FILES := pyproject.toml $(wildcard widgets/voila_template/*)

.PHONY: run test lint benchmark chromium

run: $(VENV)/.run
	$(BIN)/dpteach $(ARGS)

test: $(VENV)/.test $(VENV)/.kernels chromium
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: $(VENV)/.peers $(VENV)/.kernels chromium
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dpteach needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: $(BUILD_FILES) | $(BIN)/python
	@echo "Installing into $(VENV). The first time, this takes a minute or two."
	$(INSTALL) .
	touch $@

$(VENV)/.test $(VENV)/.peers: $(VENV)/.%: $(BUILD_FILES) | $(BIN)/python
	$(INSTALL) '.[$*]'
	touch $@

# numba's cache does not notice a change in a function that a kernel calls from another file.
$(VENV)/.kernels: $(shell find dpteach -name '*.py')
	find dpteach -name '*.nb[ic]' -delete
	$(BIN)/dpteach compile
	touch $@

chromium:
	@if [ -n "$$DPTEACH_CHROMIUM" ] || command -v chromium || command -v chromium-browser || command -v google-chrome; then :; \
	elif [ "$$(id -u)" = 0 ] && command -v apt-get; then apt-get update -qq && apt-get install -y -qq chromium; \
	elif command -v apt-get && sudo -n true; then sudo apt-get update -qq && sudo apt-get install -y -qq chromium; \
	else $(BIN)/playwright install chromium; fi
