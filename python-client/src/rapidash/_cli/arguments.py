"""The flags. One that is left out is absent from the result, so the calls' own defaults apply."""

import csv
from argparse import (
    SUPPRESS,
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn, get_args

from rapidash import __version__
from rapidash._cli import terminal
from rapidash._display.violations import SAMPLE
from rapidash._input import READER_OPTIONS
from rapidash._options import Method, Nulls
from rapidash._results.audit import MIN_CONFIDENCE

SETTINGS = {
    "threads": ("N", "threads to use (default: all cores)"),
    "memory": ("SIZE", "the most memory for Java, such as 8g (default: 60%% of the machine's)"),
    "java_home": ("DIR", "a Java 17 or later (default: JAVA_HOME, the jre extra, or PATH)"),
    "scratch_dir": ("DIR", "where columns are written for the engine"),
}

_READER_VALUES = {
    "delimiter": "CHAR",
    "quote": "CHAR",
    "escape": "CHAR",
    "empty_rows": "skip|keep",
    "encoding": "NAME",
    "header": "LINE",
    "footer": "N",
    "decimal": "MARK",
    "missing": "WORDS",
}

_ALIASES = {"verify": ["check"]}

_STATUSES = "exit status: 0 all is well, 1 a rule is violated, 2 an error, 130 interrupted"

_DISCOVER = """\
Finds the rules that hold on a table, and prints them simplest first. Likely
coincidences, and rules that the others imply, are left out unless --all is given.
Ctrl-C stops the search and keeps what it has found."""

_DISCOVER_EXAMPLES = """\
examples:
  rapidash discover orders.csv --save rules.json
  rapidash discover dirty.parquet --tolerance 0.01 --columns zip,city,state"""

_LEARN = """\
Prints the few rules of a table that are worth keeping: keys, formulas, dependencies,
conditions, orders, and what each column keeps to. A rule that a few rows break gets
a tolerance of its own, so that the table and further ones like it pass."""

_LEARN_EXAMPLES = """\
examples:
  rapidash learn today.csv --save rules.json
  rapidash check tomorrow.csv --rules rules.json"""

_VERIFY = """\
Checks rules against a table, and shows the rows that break them. A rule says what
must be true, or inside not(...) what no two rows s and t may do. Rows are counted
from 0, below the header."""

_VERIFY_EXAMPLES = """\
examples:
  rapidash verify orders.csv 'unique(id)' 'price >= 0' 'zip -> state'
  rapidash verify orders.csv --rules rules.json --html report.html"""

_AUDIT = """\
Names the cells that are likely wrong, and what they should be. Without --rules it
learns the rules from the table itself, however dirty. It exits with 1 if it lists a
cell. Each OUT is CSV, Parquet or Arrow by its ending."""

_AUDIT_EXAMPLES = """\
examples:
  rapidash audit orders.csv --cells wrong.csv --repaired mended.csv
  rapidash audit orders.parquet --rules rules.json --good good.parquet --bad bad.parquet"""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        terminal.say(f"rapidash: error: {message}\nSee '{self.prog} --help'.")
        self.exit(terminal.ERROR)


def parse(argv: Sequence[str]) -> Namespace:
    root = _Parser(
        prog="rapidash",
        description="Finds and checks the rules of a table: keys, dependencies, orders and other "
        "denial constraints.",
        epilog=_STATUSES,
    )
    root.add_argument("--version", action="version", version=f"rapidash {__version__}")
    commands = root.add_subparsers(dest="command", required=True, title="commands")

    def command(name: str, summary: str, usage: str, text: str, examples: str) -> ArgumentParser:
        parser = commands.add_parser(
            name,
            aliases=_ALIASES.get(name, []),
            help=summary,
            usage=f"%(prog)s FILE {usage}",
            description=text,
            epilog=f"{examples}\n\n{_STATUSES}",
            formatter_class=RawDescriptionHelpFormatter,
            argument_default=SUPPRESS,
            allow_abbrev=False,
        )
        parser.set_defaults(command=name)
        parser.add_argument(
            "file", metavar="FILE", help="a CSV, Parquet, Arrow or Feather file; - for piped CSV"
        )
        return parser

    summary = "learn the few rules of a table that are worth keeping"
    _add_learn(command("learn", summary, "[options]", _LEARN, _LEARN_EXAMPLES))
    summary = "find all the rules that hold on a table"
    _add_discover(command("discover", summary, "[options]", _DISCOVER, _DISCOVER_EXAMPLES))
    summary = "check rules against a table"
    _add_verify(command("verify", summary, "[RULE ...] [options]", _VERIFY, _VERIFY_EXAMPLES))
    summary = "name the wrong cells of a table, and what they should be"
    _add_audit(command("audit", summary, "[options]", _AUDIT, _AUDIT_EXAMPLES))
    if argv and argv[0] in commands.choices:  # Only a command's own parser lets rules follow flags.
        return commands.choices[argv[0]].parse_intermixed_args(argv[1:])
    return root.parse_args(argv)


def given(options: Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names if name in options}


def _add_discover(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("search").add_argument
    _add_extent(add)
    _add_names(add, "--unordered", "numbers or times that are only labels, such as zip codes")
    add("--cross-column", action="store_true", help="also compare columns that share many values")
    add(
        "--row-rules",
        action=BooleanOptionalAction,
        help="compare two columns within a row (default: yes)",
    )
    add("--row-order", action="store_true", help="also find sorted columns")
    add("--formulas", action="store_true", help="also find formulas, such as total == net + tax")
    add("--conditions", action="store_true", help="also find rules of the form if ... then ...")
    add("--column-rules", action="store_true", help="also find lists, ranges, patterns and no gaps")
    _add_meaning(add, "")
    add = parser.add_argument_group("output").add_argument
    add("--all", action="store_true", default=False, help="print every rule that holds")
    _add_rule_output(add)
    _add_reader_and_engine(parser)


def _add_learn(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("search").add_argument
    _add_extent(add)
    _add_nulls(add, "")
    add(
        "--tolerance",
        metavar="X",
        type=float,
        help="the greatest share of rows that may break a rule; 0 keeps only exact rules "
        "(default: each rule is judged on its own evidence)",
    )
    _add_rule_output(parser.add_argument_group("output").add_argument)
    _add_reader_and_engine(parser)


def _add_extent(add: Any) -> None:
    _add_names(add, "--columns", "the columns to search (default: all)")
    add("--max-predicates", metavar="N", type=_bound, help="the longest rule, or none (default: 3)")
    _add_time_limit(add)


def _add_time_limit(add: Any) -> None:
    add("--time-limit", metavar="S", type=float, help="stop after this many seconds")


def _add_names(add: Any, flag: str, text: str) -> None:
    add(flag, metavar="A,B", type=_names, action="extend", help=text)


def _add_rule_output(add: Any) -> None:
    add("--json", action="store_true", default=False, help="print one JSON object for each rule")
    add("--save", metavar="RULES", default=None, help="write the printed rules to a rule file")
    _add_progress(add)


def _add_progress(add: Any) -> None:
    add(
        "--progress",
        action=BooleanOptionalAction,
        help="show a bar (default: on long work in a terminal)",
    )


def _add_verify(parser: ArgumentParser) -> None:
    parser.add_argument("texts", metavar="RULE", nargs="*", default=[], help="a rule's text")
    add = parser.add_argument_group("rules").add_argument
    _add_rule_files(add)
    _add_meaning(add, "the rule file's, else ")
    _add_against(add)
    add(
        "--min-rows",
        metavar="N",
        type=int,
        help="fail a table with fewer rows (default: the rule file's, else 0)",
    )
    add(
        "--method",
        choices=get_args(Method),
        default="auto",
        help="count the violations with one of the paper's trees, which is slower (default: auto)",
    )
    add = parser.add_argument_group("output").add_argument
    add(
        "--limit",
        metavar="N",
        type=_bound,
        default=SAMPLE,
        help=f"the most violations to list for each rule, or none for all (default: {SAMPLE})",
    )
    add("--json", action="store_true", default=False, help="print one JSON object for each rule")
    add("--html", metavar="REPORT", default=None, help="also write the report as a web page")
    _add_reader_and_engine(parser)


def _add_audit(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("audit").add_argument
    _add_rule_files(add)
    _add_names(add, "--columns", "the columns in which to look for wrong cells (default: all)")
    _add_against(add)
    _add_time_limit(add)
    add = parser.add_argument_group("output").add_argument
    add("--cells", metavar="OUT", help="write the list of cells, with suggestions and reasons")
    add("--good", metavar="OUT", help="write the rows that have no listed cell")
    add("--bad", metavar="OUT", help="write the rows that have one")
    add("--repaired", metavar="OUT", help="write the table with the sure suggestions put in")
    add(
        "--min-confidence",
        metavar="X",
        type=float,
        default=MIN_CONFIDENCE,
        help=f"how sure --repaired must be of a cell (default: {MIN_CONFIDENCE})",
    )
    _add_progress(add)
    _add_reader_and_engine(parser)


def _add_rule_files(add: Any) -> None:
    add(
        "--rules",
        metavar="RULES",
        action="append",
        default=[],
        help="a saved rule file, or a text file with one rule a line; may be repeated",
    )


def _add_against(add: Any) -> None:
    add(
        "--against",
        metavar="OLD",
        default=None,
        help="a file or folder of earlier rows; only violations with a row of FILE count",
    )


def _add_nulls(add: Any, source: str) -> None:
    add(
        "--nulls",
        choices=get_args(Nulls),
        help=f"skip missing values as SQL does, or treat them as a value (default: {source}skip)",
    )


def _add_meaning(add: Any, source: str) -> None:
    _add_nulls(add, source)
    add(
        "--tolerance",
        metavar="X",
        type=float,
        help=f"the share of rows that may be wrong, such as 0.01 (default: {source}0)",
    )


def _add_reader_and_engine(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("CSV files (detected unless given)").add_argument
    for name, text in READER_OPTIONS.items():
        if name == "dayfirst":
            add("--dayfirst", nargs="?", const="true", metavar="true|false", help=text)
        else:
            add(
                f"--{name.replace('_', '-')}",
                metavar=_READER_VALUES.get(name),
                help=text.replace("%", "%%"),
            )
    add = parser.add_argument_group("engine").add_argument
    for name, (value, text) in SETTINGS.items():
        add(f"--{name.replace('_', '-')}", metavar=value, help=text)


def _names(text: str) -> list[str]:
    """Read as a line of CSV, so that a name with a comma can stand in double quotes."""
    try:
        return next(csv.reader([text], skipinitialspace=True, strict=True))
    except csv.Error:
        raise ArgumentTypeError(f'give names such as a,b,"c, d", not {text!r}') from None


def _bound(text: str) -> int | None:
    if text.lower() == "none":
        return None
    if not text.isdecimal():
        raise ArgumentTypeError(f"give a whole number or none, not {text!r}")
    return int(text)
