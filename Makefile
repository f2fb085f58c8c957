PYTHON ?= python3
NODE_READY := node_modules/.installed
PYTHON_READY := .venv/.installed

.PHONY: demo studies test test-faults bench cluster test-cluster servers chromium report-picture api stored-root build format lock

## Searches a grid on generated listening data. recloom sets up its own Python, as it does for any user.
demo: build
	npx jiti pipelines/data/write-demo-data.ts
	node dist/cli/main.js run pipelines/demo.ts

## The five studies, with reduced grids, on generated data in their originals' formats.
studies: build
	npx jiti pipelines/data/write-study-data.ts
	for study in listenbrainz million-song lastfm goodreads goodreads-scale; do \
	  node dist/cli/main.js run pipelines/$$study.ts || exit; \
	done

## Lint, types, jest and pytest.
test:
	@$(MAKE) --no-print-directory --jobs=4 build $(PYTHON_READY) servers chromium
	@node test/run-all.js

## Kills, fills, damages and races real runs, and checks that each recovers. It needs Maven.
test-faults: build $(PYTHON_READY) servers
	TEST_FAULTS=1 npm run --silent jest -- --runInBand

## Times recloom beside what it replaces, in about two hours. ARGS=--quick takes five minutes; ARGS=--help lists the parts.
## A machine's settings for OpenBLAS are dropped, since they can hold the baselines back.
bench: build $(PYTHON_READY)
	.venv/bin/pip install --quiet -r bench/requirements.txt
	env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE PYTHONPATH=jobs:bench .venv/bin/python -m speed $(ARGS)

## Real HDFS and YARN on loopback, until Ctrl-C. It needs Maven.
cluster: $(NODE_READY) $(PYTHON_READY)
	npx jiti test/support/servers/main.ts cluster

## The stores' and launchers' tests, with the slow ones: whole pipelines on YARN, the clouds' stand-ins and Spark 3.5.
test-cluster: build $(PYTHON_READY) servers
	npm run --silent jest -- test/cluster
	TEST_CLUSTER=1 npm run --silent jest -- --maxWorkers=2

## Fetches Hadoop and the emulators of S3 and GCS into .cache, once, so that no test waits for them. It needs Maven.
servers: $(NODE_READY) $(PYTHON_READY)
	npx jiti test/support/servers/main.ts prepare

## For the report's tests: the browser that CHROMIUM names, or one on the PATH, or else Debian's package.
chromium:
	@test -n "$$CHROMIUM" || { command -v chromium || command -v chromium-browser || command -v google-chrome; } >/dev/null || { \
	  as_root=$$(test "$$(id -u)" = 0 || echo sudo); \
	  $$as_root apt-get update -qq && $$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium; \
	} || { echo 'The tests need Chromium. Install it, or set CHROMIUM to its path.' >&2; exit 1; }

## Remakes docs/report.png from the demo's report.
report-picture: demo chromium
	npx jiti scripts/picture-report.ts "$$(node dist/cli/main.js report --no-open --root .recloom)" docs/report.png

## Rewrites the snapshot of the public API in test/package/api/snapshot, after an addition.
api: build
	npx jiti test/package/api/update.ts

## Runs each test/formats/roots/N/study.ts that has no stored root yet.
stored-root: build $(PYTHON_READY)
	RECLOOM_PYTHON=$(CURDIR)/.venv/bin/python npx jiti test/formats/make-root.ts

build: $(NODE_READY)
	npm run --silent build

format: $(NODE_READY) $(PYTHON_READY)
	npx prettier --write --log-level warn .
	.venv/bin/ruff check --quiet --fix-only .
	.venv/bin/ruff format --quiet .

## Compiles each jobs/requirements/*.in, and the benchmark's, into its lock. It needs uv.
lock:
	cd jobs/requirements && for name in core $$(ls *.in | sed 's/\.in$$//' | grep -vx -e core -e dev) dev; do \
	  uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate $$name.in -o $$name.txt || exit; \
	done
	cd bench && uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate requirements.in -o requirements.txt

$(NODE_READY): package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund
	touch $@

$(PYTHON_READY): jobs/requirements/dev.txt
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet -r $<
	touch $@
