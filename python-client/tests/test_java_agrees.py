"""A Java program and a Python one get the same answer, or the same error, from an Arrow file."""

import os
import subprocess
from pathlib import Path

import pyarrow as pa
import pytest

import rapidash
from input_cases import CASES, ROUTES, ipc
from rapidash._engine import launcher
from rapidash._input.ipc_files import is_ipc
from test_input_engine import quoted
from test_verification import CASES as VERDICTS

KINDS = {rapidash.ConstraintError: "CONSTRAINT", rapidash.DataError: "DATA"}


def java_answers(questions, folder):
    """`Answers.java` says what a question is. Its class path has only the engine's jar."""
    lines = "".join("\t".join(map(str, question)) + "\n" for question in questions)
    (folder / "questions").write_text(lines, "utf-8")
    home = os.environ.get("JAVA_HOME")
    command = [
        Path(home, "bin", "java") if home else "java",
        *("--add-opens=java.base/java.nio=ALL-UNNAMED", "-XX:TieredStopAtLevel=1"),
        *("-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8"),
        *("-cp", launcher.JARS / "rapidash-engine.jar"),
        *(Path(__file__).with_name("Answers.java"), folder / "questions"),
    ]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    # A JDK from 24 on warns of Unsafe. Nothing else may speak, such as Arrow's logger.
    assert [line for line in done.stderr.splitlines() if not line.startswith("WARNING: ")] == []
    assert done.returncode == 0
    return dict(zip(questions, done.stdout.splitlines(), strict=True))


def python_answer(path, nulls, rule):
    try:
        return str(rapidash.count_violations(path, rule, nulls=nulls.lower()))
    except tuple(KINDS) as error:
        return f"{KINDS[type(error)]} {str(error).splitlines()[0]}"


def reader_route(path):
    return "file" if path.read_bytes().startswith(b"ARROW1") else "stream"


def case_files(folder):
    for number, case in enumerate(CASES):
        if not case.name.startswith(("csv", "pandas", "Parquet")) and not case.options:
            (own := folder / str(number)).mkdir()
            path = case.make(own)
            if isinstance(path, Path) and path.is_file() and is_ipc(path, path.read_bytes()[:8]):
                yield case, path


def is_known_difference(java, rule):
    """As the Java page lists them."""
    return "it is compressed" in java or ("holds unions" in java and "is null" in rule)


@pytest.mark.filterwarnings("ignore")
def test_on_every_case_file(tmp_path):
    names = {}
    for case, path in case_files(tmp_path):
        for name in map(quoted, case.columns or ["id"]):
            for test in (f"== t.{name}", f"< t.{name} and s.`#row` < t.`#row`", "is null"):
                for route in ("mapped", reader_route(path)):
                    names[route, path, "SKIP", f"not(s.{name} {test})"] = case.name
    compared, differences = dict.fromkeys(["mapped", "file", "stream"], 0), []
    for question, java in java_answers(list(names), tmp_path).items():
        route, *asked = question
        # Arrow Java's own readers lack some types and a file's deltas, and overlook a cut.
        is_beyond_reader = (
            "Arrow reader's batches" in java
            or (route, names[question]) == ("file", "dictionary deltas")
            or "is cut" in names[question]
        )
        if is_known_difference(java, asked[-1]) or (route != "mapped" and is_beyond_reader):
            continue
        compared[route] += 1
        python = python_answer(*asked)
        if java.split()[0] != python.split()[0]:  # The count, or the kind of error.
            differences.append((names[question], route, asked[-1], java, python))
    assert differences == []
    assert min(compared.values()) > 100, compared


def test_on_every_known_verdict(tmp_path):
    expected = {}
    for number, case in enumerate(VERDICTS):
        columns = case["columns"].items()
        table = pa.table(
            {n: pa.array(c["values"], pa.type_for_alias(c["type"])) for n, c in columns}
        )
        (own := tmp_path / str(number)).mkdir()
        asked = ipc(table, rows=2)(own), case["nulls"].upper(), case["rule"]
        count = str(len(case["violations"]))
        assert python_answer(*asked) == count
        expected |= {(route, *asked): count for route in ("mapped", "file")}
    assert java_answers(list(expected), tmp_path) == expected


def test_on_a_file_that_is_cut_anywhere(tmp_path):
    expected = {}
    for route in ("Arrow stream", "Arrow file"):
        data = ROUTES[route](tmp_path).read_bytes()
        for length in [*range(0, len(data), 8), len(data) - 1]:  # Every end of a message.
            (path := tmp_path / f"{route} {length}.arrow").write_bytes(data[:length])
            asked = path, "SKIP", "not(s.id == t.id)"
            expected[("mapped", *asked)] = python_answer(*asked)
    assert all("cut short" in answer for answer in expected.values())
    assert java_answers(list(expected), tmp_path) == expected


def test_the_engine_loads_none_of_arrows_vectors(tmp_path, monkeypatch):
    log = tmp_path / "classes"
    monkeypatch.setattr(
        launcher, "_OPTIONS", (*launcher._OPTIONS, f'-Xlog:class+load:file="{log}"')
    )
    rapidash.shutdown()
    try:
        assert rapidash.count_violations(ROUTES["Arrow file"](tmp_path), "not(s.id == t.id)") == 2
    finally:
        rapidash.shutdown()
    loaded = log.read_text()
    assert "org.apache.arrow.flatbuf.Schema" in loaded
    for unwanted in ("org.apache.arrow.vector", "org.apache.arrow.memory", "databind", "slf4j"):
        assert unwanted not in loaded
