"""Programs and a rule file written against release 0.1, which are never edited."""

import os
import subprocess
import sys
from pathlib import Path

import rapidash

PROGRAMS = Path(__file__).parent / "release_0_1"


def output_of(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_python_program_works(tmp_path):
    command = [sys.executable, PROGRAMS / "program.py"]
    assert output_of(command, tmp_path) == "the program of release 0.1 works"


def test_the_java_program_compiles_and_works(tmp_path):
    home = os.environ.get("JAVA_HOME")
    java = Path(home, "bin", "java") if home else "java"
    jar = Path(rapidash.spark_jar()).with_name("rapidash-engine.jar")
    command = [java, "-cp", jar, PROGRAMS / "Program.java", PROGRAMS / "rules.json"]
    assert output_of(command, tmp_path) == "the Java program of release 0.1 works"
