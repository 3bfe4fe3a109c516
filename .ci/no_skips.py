"""Fails if the given JUnit XML reports, of pytest or Maven, show a skipped test."""

import sys
from pathlib import Path
from xml.etree import ElementTree

# The public tables are other people's work, which nothing can install.
EXCUSE = "the public tables are absent"


def skipped(report: Path) -> list[str]:
    found = []
    for case in ElementTree.parse(report).iter("testcase"):
        for skip in case.iter("skipped"):
            reason = f"{skip.get('message', '')} {skip.text or ''}".strip()
            if EXCUSE not in reason:
                first_line = reason.partition("\n")[0]
                found.append(f"{case.get('classname')} {case.get('name')}: {first_line}")
    return found


if __name__ == "__main__":
    if tests := [test for report in sys.argv[1:] for test in skipped(Path(report))]:
        sys.exit("\n  ".join(["These tests were skipped, which is a failure here:", *tests]))
    print(f"No test was skipped without excuse, in {len(sys.argv) - 1} reports.")
