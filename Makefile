PYTHON ?= python3
SAM_VERSION := 1.170.0
VALENTINE_VERSION := 1.0.1
SPLINK_VERSION := 5.0.0
DUCKDB_VERSION := 2.0.1
MINISTACK_VERSION := 1.5.33
RELEASE := cdaecb3
LAMBDA_PYTHON := $(shell sed -n 's/^ *Runtime: python//p' template.yaml)
BIN := .venv/bin
INSTALLED := .venv/.installed
SAM_INSTALLED := .venv-sam/.installed-$(SAM_VERSION)-python$(LAMBDA_PYTHON)
BENCH_INSTALLED := .venv/.bench-installed
VALENTINE_INSTALLED := .venv-valentine/.installed-$(VALENTINE_VERSION)
SPLINK_INSTALLED := .venv-splink/.installed-$(SPLINK_VERSION)-duckdb$(DUCKDB_VERSION)
MINISTACK_INSTALLED := .venv-ministack/.installed-$(MINISTACK_VERSION)
RELEASED := out/release-$(RELEASE)
# DATA holds cases/{monitors,cameras,books,grocery}, pages and bench/shop.py. What needs an absent one is skipped.
DATA ?= data
GENERATED ?= out/generated
MONITORS = $(DATA)/cases/monitors
BOOKS = $(DATA)/cases/books
GROCERY = $(DATA)/cases/grocery
SHOP = $(DATA)/bench/shop.py
FEEDS = $(GENERATED)/feeds
BENCH := $(BIN)/python benchmarks
# `sam build` needs the runtime's real interpreter on the PATH, which its own venv supplies.
SAM := PATH="$(CURDIR)/.venv-sam/bin:$$PATH" SAM_CLI_TELEMETRY=0 AWS_EC2_METADATA_DISABLED=true sam

export PIP_DISABLE_PIP_VERSION_CHECK := 1
# Packages are installed uncompiled, so without cached bytecode every start would compile them again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help install demo test check lint types layers format package-check validate build stack-check lock lock-check
.PHONY: e2e bench bench-speed bench-identity bench-scale bench-cost

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "%-15s%s\n", $$1, $$2}' Makefile

install: $(INSTALLED) ## Install into .venv, with pinned dependencies

demo: $(INSTALLED) ## Run the sample through the stack on moto
	$(BIN)/prodsynth demo --on moto

test: $(INSTALLED) ## Run the tests (those of the report in a browser need Chromium)
	$(BIN)/pytest --numprocesses 2 --dist loadfile -r fEs

check: lint types layers lock-check package-check stack-check test ## Everything that CI runs

lint: $(INSTALLED) ## Check style and formatting
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# Every handler is a module named app, so mypy takes them one at a time.
types: $(INSTALLED) ## Check types
	$(BIN)/mypy shared/prodsynth scripts benchmarks
	for handler in functions/*/app.py; do $(BIN)/mypy $$handler || exit 1; done

layers: $(INSTALLED) ## Check which module may import which
	$(BIN)/lint-imports --no-logo --cache-dir .import_linter_cache

format: $(INSTALLED) ## Format the code
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

package-check: $(INSTALLED) ## Install the wheel and the last commit elsewhere, and run them
	$(BIN)/python scripts/check_package.py

validate: $(SAM_INSTALLED) ## Lint template.yaml
	$(SAM) validate --lint --region us-east-1

build: $(SAM_INSTALLED) ## Build the functions and the layer into .aws-sam
	$(SAM) build --parallel

stack-check: $(INSTALLED) validate build ## Check each built function's size, pins and imports
	$(BIN)/python scripts/check_artifacts.py .aws-sam/build .venv-sam/bin/python

e2e: $(INSTALLED) $(MINISTACK_INSTALLED) build $(RELEASED)/.built ## Deploy the built stack on ministack; upgrade and restore it
	rm -rf out/e2e
	AWS_ACCESS_KEY_ID=test AWS_SECRET_ACCESS_KEY=test AWS_EC2_METADATA_DISABLED=true $(BIN)/python scripts/e2e/end_to_end.py \
		.aws-sam/build $(RELEASED)/.aws-sam/build .venv-ministack/bin/python out/e2e

# ministack runs every Lambda on its own interpreter, so the release is built for today's runtime.
$(RELEASED)/.built: | $(SAM_INSTALLED)
	rm -rf $(RELEASED) && mkdir -p $(RELEASED)
	git archive $(RELEASE) | tar -x -C $(RELEASED)
	cd $(RELEASED) && sed -i.old 's/python3\.11/python$(LAMBDA_PYTHON)/' template.yaml && $(SAM) build --parallel
	touch $@

bench: bench-speed bench-identity bench-scale bench-cost ## Measure speed, matching, scale and cost; DATA=DIR adds the real cases

bench-speed: $(BENCH_INSTALLED) $(if $(wildcard $(MONITORS)),$(VALENTINE_INSTALLED))
	$(BENCH)/start_times.py
	$(BENCH)/second_run.py $(MONITORS)
	$(BENCH)/run_case.py $(DATA)/cases/cameras
	$(BENCH)/learning_speed.py $(MONITORS)
	$(BENCH)/extraction_speed.py $(DATA)/pages
	if test -f $(SHOP); then $(BENCH)/fetch_speed.py $(FEEDS) --server "$(BIN)/python $(SHOP) $(MONITORS) $(FEEDS)"; \
	else echo "fetch_speed: skipped, as $(SHOP) does not exist"; fi
	$(BENCH)/run_case.py $(MONITORS) --on moto

bench-identity: $(BENCH_INSTALLED) $(if $(wildcard $(BOOKS) $(GROCERY)),$(SPLINK_INSTALLED))
	$(BENCH)/compare_splink.py $(BOOKS)
	$(BENCH)/compare_splink.py $(GROCERY)

bench-scale: $(BENCH_INSTALLED) $(addprefix $(GENERATED)/,8568 85678 856781 words-8568 words-85678)
	$(BENCH)/growth.py $(GENERATED)/85678 $(GENERATED)/856781
	$(BENCH)/growth.py $(GENERATED)/words-8568 $(GENERATED)/words-85678
	$(BENCH)/training_steps.py $(GENERATED)/856781
	$(BENCH)/stack_limits.py
	$(BENCH)/clustering_workers.py $(GENERATED)/8568
	$(BENCH)/clustering_workers.py $(MONITORS)

bench-cost: $(BENCH_INSTALLED) $(GENERATED)/8568
	$(BENCH)/cost.py $(GENERATED)/8568
	$(BENCH)/cost.py $(GENERATED)/8568 --single
	if test -f $(SHOP); then $(BENCH)/cost.py $(MONITORS) --feeds $(FEEDS) --server "$(BIN)/python $(SHOP) $(MONITORS) $(FEEDS)"; \
	else $(BENCH)/cost.py $(MONITORS); fi
	$(BENCH)/waiting_cost.py

# A generated case, named by its number of offers. In a "words-" case, products have no codes.
$(GENERATED)/%: | $(INSTALLED)
	$(BENCH)/generate.py $@.partial --offers $(*:words-%=%) $(if $(filter words-%,$*),--without-codes)
	mv $@.partial $@

# uv keeps the pins that requirements.txt already has.
lock: $(BIN)/python ## Pin new dependencies in requirements.txt, and derive each function's pins from it
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml shared/requirements.in functions/*/requirements.in \
		--quiet --extra dev --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make lock" --output-file requirements.txt
	$(MAKE) --no-print-directory install
	$(BIN)/python scripts/pin_functions.py .

lock-check: $(INSTALLED) ## Check that each function's pins follow the lock and its requirements.in
	$(BIN)/python scripts/pin_functions.py --check .

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11+ is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --requirement requirements.txt --editable '.[dev]'
	touch $@

$(BENCH_INSTALLED): $(INSTALLED)
	$(BIN)/python -m pip install --quiet --no-compile --constraint requirements.txt --editable '.[bench]'
	touch $@

# Valentine and sam-cli pin their own dependencies, which conflict with ours.
$(VALENTINE_INSTALLED):
	test -x .venv-valentine/bin/python || $(PYTHON) -m venv .venv-valentine
	.venv-valentine/bin/python -m pip install --quiet --no-compile valentine==$(VALENTINE_VERSION) scikit-learn
	touch $@

$(SPLINK_INSTALLED):
	test -x .venv-splink/bin/python || $(PYTHON) -m venv .venv-splink
	.venv-splink/bin/python -m pip install --quiet splink==$(SPLINK_VERSION) duckdb==$(DUCKDB_VERSION)
	touch $@

$(MINISTACK_INSTALLED): | $(SAM_INSTALLED)
	.venv-sam/bin/python -m venv --clear .venv-ministack
	.venv-ministack/bin/python -m pip install --quiet ministack==$(MINISTACK_VERSION) aws-sam-translator boto3
	touch $@

$(SAM_INSTALLED):
	python=$$(PYTHON="$(PYTHON)" bash scripts/find_python.sh $(LAMBDA_PYTHON) .venv-runtime) && \
		"$$python" -m venv --clear .venv-sam
	.venv-sam/bin/python -m pip install --quiet --no-compile aws-sam-cli==$(SAM_VERSION)
	touch $@
