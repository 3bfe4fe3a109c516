import errno
import inspect
import json
import os
import re
import signal
import subprocess
import sys
import types

import pandas as pd
import pytest

import rapidash
from display_tables import ZIP_STATE, addresses, endless
from rapidash import DC, RuleSet
from rapidash.__main__ import main
from rapidash._cli import terminal
from rapidash._input import READER_OPTIONS

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and /dev/stdin")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command beside good.csv and bad.csv, whose row 17 has a wrong state."""
    monkeypatch.chdir(tmp_path)
    frame = addresses()
    frame.to_csv("good.csv", index=False)
    frame.loc[17, "state"] = "typo"
    frame.to_csv("bad.csv", index=False)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as leaving:
            status = leaving.code
        return status, *capsys.readouterr()

    return run


def start(*arguments, **streams):
    command = [sys.executable, "-m", "rapidash", *map(str, arguments)]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.Popen(command, text=True, **streams)


def objects(out):
    return [json.loads(line, parse_constant=pytest.fail) for line in out.splitlines()]


def test_saved_rules_pass_on_their_file_and_fail_on_a_damaged_copy(run):
    status, out, err = run("discover", "good.csv", "--save", "rules.json")
    found = rapidash.discover("good.csv").collect()
    assert status == 0
    assert RuleSet(out.splitlines()) == RuleSet.load("rules.json") == found.meaningful().cover()
    assert f"Left out {len(found) - len(found.meaningful())} likely coincidence" in err
    assert run("verify", "good.csv", "--rules", "rules.json")[0] == 0
    status, out, _ = run("verify", "bad.csv", "--rules", "rules.json", "--html", "report.html")
    assert status == 1
    assert "zip -> state" in out
    assert re.search(r"17 +z\d+ +\[typo\]", out)
    with open("report.html", encoding="utf-8") as page:
        assert "<mark>typo</mark>" in page.read()


@pytest.mark.parametrize(
    ("flag", "value", "default"), [("--tolerance", 0.01, 0), ("--nulls", "value", "skip")]
)
def test_a_saved_file_keeps_its_settings(run, flag, value, default):
    assert run("discover", "bad.csv", flag, value, "--save", "rules.json")[0] == 0
    assert getattr(RuleSet.load("rules.json"), flag[2:]) == value
    assert run("verify", "bad.csv", "--rules", "rules.json")[0] == 0
    frame = pd.read_csv("bad.csv")
    frame.loc[[0, 1], "id"] = None
    frame.to_csv("gaps.csv", index=False)
    kept = run("verify", "gaps.csv", "--rules", "rules.json")[0]
    overruled = run("verify", "gaps.csv", "--rules", "rules.json", flag, default)[0]
    assert {kept, overruled} == {0, 1}


def test_all_prints_and_saves_what_the_call_yields(run):
    flags = "--columns id,zip,a --columns b --max-predicates none --unordered id --row-order"
    status, out, _ = run("discover", "good.csv", *flags.split(), "--all", "--json", "--save", "r")
    expected = rapidash.discover(
        "good.csv",
        columns=["id", "zip", "a", "b"],
        max_predicates=None,
        unordered="id",
        row_order=True,
    ).collect()
    assert status == 0
    assert [(o["rule"], o["meaningful"]) for o in objects(out)] == [
        (str(dc), dc.meaningful) for dc in expected
    ]
    assert RuleSet.load("r") == expected


def test_learnt_rules_pass_on_their_file_and_fail_on_a_damaged_copy(run):
    status, out, err = run("learn", "good.csv", "--save", "rules.json")
    rules = rapidash.learn("good.csv")
    assert (status, out) == (0, f"{rules!r}\n")
    assert err == f"Saved {len(rules)} rules to rules.json.\n"
    assert RuleSet.load("rules.json") == rules
    assert run("check", "good.csv", "--rules", "rules.json")[0] == 0
    assert run("check", "bad.csv", "--rules", "rules.json")[0] == 1
    assert run("learn", "good.csv", "--save", "good.csv")[0] == 2


def test_learn_as_json(run):
    flags = "--columns city,state --tolerance 0.005 --nulls value --max-predicates 2 --json"
    first = objects(run("learn", "bad.csv", *flags.split())[1])[0]
    assert first["statement"] == "city -> state"
    assert (first["exceptions"], first["tolerance"]) == (1, 0.005)


@pytest.mark.filterwarnings("default")
def test_learning_that_ends_with_no_rule_writes_no_file(run):
    status, _, err = run("learn", "good.csv", "--time-limit", 0, "--save", "rules.json")
    assert (status, os.path.exists("rules.json")) == (0, False)
    assert "raise --time-limit" in err


def test_every_option_has_a_flag(run):
    def options(*calls):
        keywords = [p for call in calls for p in inspect.signature(call).parameters.values()]
        return {p.name for p in keywords if p.kind is p.KEYWORD_ONLY} - {"row_id"}

    shared = {*READER_OPTIONS, *options(rapidash.configure)}
    for command, calls in {
        "discover": [rapidash.discover],
        "learn": [rapidash.learn],
        "verify": [rapidash.verify, rapidash.check, rapidash.violations],
    }.items():
        status, out, _ = run(command, "--help")
        assert status == 0
        assert {name.replace("_", "-") for name in shared | options(*calls)} <= set(
            re.findall(r"--([a-z-]+)", out)
        )


@pytest.mark.parametrize(("limit", "method"), [(1, "auto"), (8, "range-tree"), ("none", "kd-tree")])
def test_verify_as_json(run, limit, method):
    flags = "--json", "--limit", limit, "--method", method
    status, out, _ = run("verify", "bad.csv", ZIP_STATE, *flags, "not(s.id == t.id)")
    broken, held = objects(out)
    listed = rapidash.violations("bad.csv", ZIP_STATE)
    assert status == 1
    assert (broken["rule"], broken["passed"], held["passed"]) == (ZIP_STATE, False, True)
    assert (broken["violations"], broken["suspects"]) == (len(listed), [17])
    assert broken["sample"] == listed.to_dict("records")[: None if limit == "none" else limit]


def test_a_limit_of_zero_keeps_values_out_of_the_text_and_the_page(run, tmp_path):
    status, out, _ = run("verify", "bad.csv", ZIP_STATE, "--limit", 0, "--html", "report.html")
    assert status == 1
    for text in out, (tmp_path / "report.html").read_text("utf-8"):
        assert "would mend it: position 17." in text
        assert "typo" not in text


def test_json_holds_values_that_it_has_no_type_for(run):
    frame = pd.DataFrame({"x": [float("inf"), None], "day": pd.to_datetime(["2024-01-31"] * 2)})
    frame.to_parquet("odd.parquet")
    rule = DC.determines("day", "x")
    (result,) = objects(run("verify", "odd.parquet", rule, "--json", "--nulls", "value")[1])
    first = result["sample"][0]
    assert (first["s.x"], first["t.x"], first["s.day"]) == ("inf", None, "2024-01-31T00:00:00")


def test_a_lost_column_fails_a_saved_rule_and_is_an_error_in_a_typed_one(run):
    RuleSet(["not(s.zap == t.zap)", ZIP_STATE]).save("rules.json")
    status, out, _ = run("verify", "good.csv", "--rules", "rules.json", "--json")
    assert (status, [o["passed"] for o in objects(out)]) == (1, [False, True])
    status, _, err = run("verify", "good.csv", "not(s.zap == t.zap)")
    assert status == 2
    assert "Did you mean 'zip'?" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required"),
        ("discover absent.csv", "absent.csv"),
        ("discover good.csv --max-predicates x", "whole number"),
        ("discover good.csv --max-predicates 0", "--max-predicates must be"),
        ("discover good.csv --columns zap", "no column 'zap'"),
        ("discover good.csv --threads 0", "--threads must be"),
        ("discover good.csv --save absent/rules.json", "no folder"),
        ("discover good.csv --save ./good.csv", "would overwrite"),
        ("verify good.csv", "there is no rule"),
        ("verify good.csv not(s.id", "not(s.id"),
        ("verify good.csv --rules absent.json", "absent.json"),
        ("verify good.csv strict", "write: --rules strict"),
        ("verify good.csv unique(id) absent.json", "write: --rules absent.json"),
        ("verify good.csv not(s.a<0) --html .", "Name a file"),
        ("verify good.csv --rules strict --rules loose", "Choose with --tolerance"),
    ],
)
def test_an_error_exits_with_2(run, arguments, message):
    RuleSet([ZIP_STATE]).save("strict")
    RuleSet([ZIP_STATE], tolerance=0.1).save("loose")
    status, out, err = run(*arguments.split())
    assert (status, out) == (2, "")
    assert err.startswith("rapidash: error: ")
    assert message in err


def test_the_reader_asks_for_a_flag_and_takes_it(run, tmp_path):
    (tmp_path / "days.csv").write_text("day,n\n01/02/2024,1\n02/01/2024,2\n")
    arguments = "verify", "days.csv", DC.monotone("n", "day")
    status, _, err = run(*arguments)
    assert status == 2
    assert "--dayfirst True" in err
    assert run(*arguments, "--dayfirst")[0] == 1
    assert run(*arguments, "--dayfirst", "False")[0] == 0


@pytest.mark.filterwarnings("default")
def test_control_characters_are_spelled_out_and_a_warning_is_one_line(run):
    name = "a\x1b[2J\n"
    frame = pd.DataFrame({name: ["\x1b]0;title\x07"] * 20, f"{name}tags": [[1]] * 20})
    frame.to_parquet("odd.parquet")
    _, out, err = run("discover", "odd.parquet")
    assert out == "not(s.`a\\x1b[2J\\n` != t.`a\\x1b[2J\\n`)\n"
    assert re.fullmatch(r"rapidash: warning: column .* is left out\.", err.splitlines()[0])
    for arguments in [DC.unique(name)], [DC.unique(name), "--json"], [DC.unique("\x1b")], ["-\x1b"]:
        _, out, err = run("verify", "odd.parquet", *arguments)
        assert "1b" in out + err
        assert not re.search("[\x1b\x07]", out + err)


def test_the_time_limit_is_no_error(run):
    endless().to_feather("endless.arrow")
    status, _, err = run("discover", "endless.arrow", "--max-predicates=none", "--time-limit=0.3")
    assert status == 0
    assert "Stopped at the time limit." in err


def test_the_hospital_rules_work_unchanged(run, public_data):
    rules = public_data / "hospital_rules.txt"
    status, out, _ = run("verify", public_data / "hospital.csv", "--rules", rules, "--json")
    expected = pd.read_csv(public_data / "hospital_expected.csv")
    assert status == 1
    assert [o["violations"] for o in objects(out)] == expected["violations"].tolist()


@posix_only
def test_rules_come_while_the_search_runs_and_ctrl_c_saves_them(tmp_path):
    endless().to_feather(tmp_path / "endless.arrow")
    flags = "--max-predicates", "none", "--threads", 1, "--save", tmp_path / "rules.json"
    # A test run in the background inherits an ignored SIGINT.
    heed = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with start("discover", tmp_path / "endless.arrow", *flags, **heed) as process:
        try:
            assert process.stdout.readline() == "not(s.id == t.id)\n"
            process.send_signal(signal.SIGINT)
            _, err = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 130
    assert "Interrupted." in err
    assert "Traceback" not in err
    assert "not(s.id == t.id)" in RuleSet.load(tmp_path / "rules.json")


@posix_only
@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["discover", "-", "--max-predicates", "none"], 0), (["verify", "-", "not(s.c0 == t.c0)"], 1)],
)
def test_a_closed_pipe_is_quiet(arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    with start(*arguments, stdin=subprocess.PIPE, stdout=writer) as process:
        os.close(writer)
        try:
            _, err = process.communicate(endless().to_csv(index=False), timeout=120)
        finally:
            process.kill()
    assert (process.returncode, err) == (status, "")


@pytest.mark.parametrize(("platform", "is_closed"), [("win32", True), ("linux", False)])
def test_einval_means_a_closed_pipe_on_windows_alone(platform, is_closed, monkeypatch):
    monkeypatch.setattr(terminal, "sys", types.SimpleNamespace(platform=platform))
    assert terminal._is_closed_pipe(OSError(errno.EINVAL, "Invalid argument")) == is_closed
    assert not terminal._is_closed_pipe(OSError(errno.ENOSPC, "No space left on device"))


def test_a_search_that_finds_nothing_suggests_a_tolerance(run):
    pair = ("--columns", "zip,state")
    assert "--tolerance 0.01" in run("discover", "bad.csv", *pair)[2]
    assert "--tolerance 0.01" not in run("discover", "good.csv", *pair)[2]
    with rapidash.discover("bad.csv", columns=["zip", "state"]) as search:
        search.collect()
        assert "tolerance=0.01" in repr(search)
