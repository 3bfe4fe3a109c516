PYTHON ?= python3
MVN := mvn -B -ntp
BIN := .venv/bin
JARS := python-client/src/rapidash/_jars
JAVA_SOURCES := pom.xml $(shell find java-* -name pom.xml -o -path '*/src/main/*' -type f)

.PHONY: setup jars demo bench quality test test-java test-python lint format clean

setup: .venv/installed jars

jars: $(JARS)/rapidash-engine.jar

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e '.[dev,plot]'
	touch $@

$(JARS)/rapidash-engine.jar: $(JAVA_SOURCES)
	$(MVN) -q -Dmaven.test.skip package
	mkdir -p $(JARS)
	cp java-spark/target/rapidash-spark.jar java-core/target/rapidash-engine.jar $(JARS)

.venv/bench-installed: .venv/installed
	$(BIN)/pip install -q -e '.[bench]'
	touch $@

# dbt has an environment of its own, since it pins many libraries. Later releases fetch a
# part from outside the package index as they install.
.venv/dbt-installed: .venv/installed
	$(PYTHON) -m venv .venv/dbt
	.venv/dbt/bin/pip install -q --only-binary :all: 'dbt-core==1.10.*' 'dbt-duckdb==1.9.*'
	touch $@

demo: setup
	$(BIN)/python -m benchmarks.demo

# ONLY picks a part or a row, as in `make bench ONLY=discovery`.
bench: .venv/bench-installed jars
	$(BIN)/python -m benchmarks $(ONLY)

quality: .venv/bench-installed jars
	$(BIN)/python -m benchmarks.quality

test: lint test-java test-python

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Classes left by a build without Error Prone would not be checked again.
test-java:
	rm -rf java-*/target/classes java-*/target/test-classes
	$(MVN) -Plint test

test-python: setup
	$(BIN)/pytest -q

format: .venv/installed
	$(BIN)/ruff check --fix-only -q .
	$(BIN)/ruff format -q .
	$(MVN) -q spotless:apply

clean:
	rm -rf .venv dist $(JARS) java-*/target
