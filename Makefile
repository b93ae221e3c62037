PYTHON ?= python3
BIN := .venv/bin

.PHONY: serve test test-slow lint lint-page openapi constraints

serve: .venv/.serve
	$(BIN)/goulot serve

test: .venv/.test
	$(BIN)/goulot warmup
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow"

test-slow: .venv/.dev
	$(BIN)/goulot warmup
	$(BIN)/pytest -m slow

lint: .venv/.dev lint-page
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml

# The modules at the top of web/ are not checked. In the copy that is, all they export has any type.
lint-page: node_modules/.installed
	npx biome ci --error-on-warnings
	rm -rf build/web && mkdir -p build && cp -r app/goulot/web build/web
	for file in build/web/*.js; do \
		sed -nE 's/^export (async )?(function|const|class) ([A-Za-z_]+).*/export const \3: any;/p' $$file > $${file%.js}.d.ts; \
		rm $$file; \
	done
	npx openapi-typescript openapi/openapi-3.1.json --default-non-nullable=false --output build/web/service/schema.d.ts
	npx tsc --checkJs

node_modules/.installed: package.json
	npm install --no-package-lock --no-audit --no-fund --ignore-scripts
	touch $@

openapi: .venv/.dev
	$(BIN)/python -m tests.api.answers
	$(BIN)/python -m goulot.api.spec_files openapi

constraints: .venv/.dev
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Goulot needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.serve: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.test: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[test]'
	touch $@ .venv/.serve

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ .venv/.test .venv/.serve
