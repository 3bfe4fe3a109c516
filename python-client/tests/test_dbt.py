"""The files of `to_dbt`, and real dbt running them on DuckDB."""

import json
import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

import rapidash
from rapidash import DC, RuleSet

DBT = shutil.which("dbt", path=os.path.join(sys.prefix, "dbt", "bin")) or shutil.which("dbt")
JINJA = "{{ 1 // 0 }} {% endraw %} #} {#\r\n"

RULES = RuleSet(
    [
        DC("unique(id)", name="../../key {{ x }}"),
        DC("zip -> state", tolerance=0.02),
        DC.monotone("net", "tax"),
        DC("total == net + tax", tolerance=0.01),
        DC.no_overlap("id", "until", within="zip"),
        r"state matches '[A-Z]{2}'",
        f"`{{{{ note }}}}` == '{JINJA}'",
    ],
    min_rows=100,
)


def orders(rows):
    frame = pd.DataFrame({"id": range(rows), "{{ note }}": JINJA})
    frame = frame.assign(zip=frame.id % 2, until=frame.id + 1, net=frame.id * 0.1, tax=frame.id / 7)
    frame = frame.assign(state=frame.zip.map({0: "NY", 1: "WI"}), total=frame.net + frame.tax)
    frame.loc[[0, 2], "state"] = "NJ"  # As many as the tolerances allow in 100 rows.
    frame.loc[5, "total"] = -1
    return frame


@pytest.mark.skipif(DBT is None, reason="dbt is not installed: run `make .venv/dbt-installed`")
def test_dbt_passes_a_good_table_and_fails_a_spoiled_one(tmp_path):
    spoiled = orders(99)
    spoiled.loc[9, ["id", "tax", "state", "{{ note }}"]] = [7, 99.0, "wi", "other"]
    tables = {"good": orders(100), "spoiled": spoiled}
    (tmp_path / "models").mkdir()
    tests = {}
    for model, frame in tables.items():
        frame.to_parquet(tmp_path / f"{model}.parquet")
        (tmp_path / "models" / f"{model}.sql").write_text(f"SELECT * FROM '{model}.parquet'")
        tests[model] = [path.stem for path in RULES.to_dbt(model, tmp_path / "tests" / "rules")]
    flags = {"send_anonymous_usage_stats": False, "version_check": False}
    project = {"name": "shop", "profile": "shop", "flags": flags}
    profile = {"target": "test", "outputs": {"test": {"type": "duckdb", "path": "shop.duckdb"}}}
    (tmp_path / "dbt_project.yml").write_text(json.dumps(project))
    (tmp_path / "profiles.yml").write_text(json.dumps({"shop": profile}))

    done = subprocess.run(
        [DBT, "build", "--profiles-dir=.", "--no-send-anonymous-usage-stats", "--no-version-check"],
        cwd=tmp_path,
        env={"PATH": os.environ["PATH"], "HOME": str(tmp_path), "DO_NOT_TRACK": "1"},
        capture_output=True,
        text=True,
    )

    assert done.returncode == 1, done.stdout + done.stderr
    results = json.loads((tmp_path / "target" / "run_results.json").read_text())["results"]
    by_name = {result["unique_id"].split(".")[2]: result for result in results}
    assert [by_name[name]["status"] for name in tests["good"]] == ["pass"] * 8, done.stdout
    assert [by_name[name]["status"] for name in tests["spoiled"]] == ["fail"] * 8, done.stdout
    assert rapidash.check(tables["good"], RULES).passed
    ours = rapidash.check(spoiled, RULES).to_pandas(details=True).exceptions.tolist()
    assert [by_name[name]["failures"] for name in tests["spoiled"]] == [*ours, 1]


def test_files_have_plain_names_that_last(tmp_path):
    model = "../Orders'\" }}" + "x" * 80
    paths = RuleSet([*RULES, RULES[0]]).to_dbt(model, tmp_path)
    assert sorted(paths) == sorted(tmp_path.iterdir())
    assert len(paths) == 8
    assert all(path.stem.isidentifier() and len(path.stem) <= 63 for path in paths)
    before = [path.read_bytes() for path in paths]
    assert RuleSet([*RULES, RULES[0]]).to_dbt(model, tmp_path) == paths
    assert [path.read_bytes() for path in paths] == before


def test_tests_of_rules_that_are_gone_are_named_and_left(tmp_path):
    kept, gone = RuleSet(["a > 0", "b > 0"]).to_dbt("orders", tmp_path)
    (tmp_path / "orders__own.sql").write_text("SELECT 1")
    with pytest.warns(UserWarning, match=f"1 earlier test .*: {gone.name}$"):
        assert RuleSet("a > 0", tolerance=0.1).to_dbt("orders", tmp_path) == [kept]
    assert gone.exists()
    assert "tolerance 10%" in kept.read_text()


def test_bad_arguments(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(rapidash.DataError, match="cannot write to"):
        RULES.to_dbt("orders", tmp_path / "file")
    with pytest.raises(rapidash.OptionError, match="name of a dbt model"):
        RULES.to_dbt("", tmp_path)
    with pytest.raises(rapidash.OptionError, match="must name a folder"):
        RULES.to_dbt("orders", None)
