PYTHON ?= python3
NODE_READY := node_modules/.installed
PYTHON_READY := .venv/.installed
COMPILED_READY := .venv/.compiled
REQUIRE := PYTHON=$(PYTHON) test/support/require.sh
SET_UP := $(MAKE) --no-print-directory --jobs=4

.PHONY: demo studies check test test-services test-cluster test-faults bench cluster servers report-picture api stored-root build format lock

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

## Lint, types, and the tests that need no Java.
check:
	@$(SET_UP) build $(PYTHON_READY)
	@node test/run-all.js $@

## All of `make check`, and the tests on real Spark.
test:
	@$(REQUIRE) java
	@$(SET_UP) build $(PYTHON_READY)
	@node test/run-all.js $@

## The other tests: on HDFS, S3 and GCS, in Chromium, with LightFM, Annoy or UMAP, and on the public data sets.
test-services:
	@$(REQUIRE) java maven compilers chromium
	@$(SET_UP) build $(COMPILED_READY) servers
	@node test/run-all.js $@

## test-cluster: the stores' and launchers' tests, with whole pipelines on YARN, the clouds' stand-ins and Spark 3.5.
## test-faults: kills, fills, damages and races real runs, and checks that each recovers.
test-cluster test-faults:
	@$(REQUIRE) java maven compilers
	@$(SET_UP) build $(COMPILED_READY) servers
	@node test/run-all.js $@

## Times recloom beside what it replaces, in about two hours. ARGS=--quick takes five minutes; ARGS=--help lists the parts.
## A machine's settings for OpenBLAS are dropped, since they can hold the baselines back.
bench: build $(PYTHON_READY)
	.venv/bin/pip install --quiet -r bench/requirements.txt
	env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE PYTHONPATH=jobs:bench .venv/bin/python -m speed $(ARGS)

## Real HDFS and YARN on loopback, until Ctrl-C.
cluster: $(NODE_READY) $(PYTHON_READY)
	@$(REQUIRE) java maven
	npx jiti test/support/servers/main.ts cluster

## Fetches Hadoop and the emulators of S3 and GCS into .cache, once, so that no test waits for them.
servers: $(NODE_READY) $(PYTHON_READY)
	npx jiti test/support/servers/main.ts prepare

## Remakes docs/report.png from the demo's report.
report-picture: demo
	@$(REQUIRE) chromium
	npx jiti scripts/picture-report.ts "$$(node dist/cli/main.js report --no-open --root .recloom)" docs/report.png

## Rewrites the snapshot of the public API in test/package/api/snapshot, after an addition.
api: build
	npx jiti test/package/api/update.ts

## Runs each test/formats/roots/N/study.ts that has no stored root yet.
stored-root: build $(COMPILED_READY)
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

# Annoy and LightFM are built from source, so the development lock leaves them out.
$(COMPILED_READY): $(PYTHON_READY) jobs/requirements/annoy.txt jobs/requirements/lightfm.txt
	@$(REQUIRE) compilers
	.venv/bin/pip install --quiet -r jobs/requirements/annoy.txt -r jobs/requirements/lightfm.txt
	touch $@
