"""The files that a command reads and writes."""

import os
from argparse import Namespace
from pathlib import Path
from typing import Any

from rapidash._calls.loading import load
from rapidash._cli import terminal
from rapidash._cli.arguments import given
from rapidash._display.words import plural
from rapidash._errors import OptionError
from rapidash._input import READER_OPTIONS, is_csv
from rapidash._results.ruleset import RuleSet


def path_of(file: str) -> str:
    return "/dev/stdin" if file == "-" else file


def data_of(options: Namespace, *, is_reused: bool = False) -> Any:
    """The path itself where that will do, since only the needed columns are then read."""
    path = path_of(options.file)
    reader_options = given(options, READER_OPTIONS)
    return load(path, **reader_options) if reader_options or is_reused else path


def old_rows_of(options: Namespace) -> Any:
    """The table of `--against`, if any. A CSV file is read with the same options as FILE."""
    if options.against == "-":
        raise OptionError("--against cannot read standard input. Name a file or a folder.")
    reader_options = given(options, READER_OPTIONS)
    if options.against is not None and reader_options and is_csv(options.against):
        return load(options.against, **reader_options)
    return options.against


def save_rules(rules: RuleSet, target: str, *, even_if_empty: bool) -> None:
    """Work that was cut short before its first rule should not replace a good file."""
    if rules or even_if_empty:
        rules.save(target)
        terminal.say(f"Saved {plural(len(rules), 'rule')} to {target}.")
    else:
        terminal.say(f"There is no rule to save, so {target} was not written.")


def require_writable(flag: str, target: str | None, *inputs: str) -> None:
    """Finds out before the work what would otherwise waste it."""
    if target is None:
        return
    path = Path(os.path.expanduser(target))
    if path.is_dir():
        raise OptionError(f"{flag} names the folder '{path}'. Name a file.")
    if not path.parent.is_dir():
        raise OptionError(f"{flag} names a file in '{path.parent}', which is no folder. Create it.")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise OptionError(f"{flag} names '{path}', which you may not write. Choose another path.")
    for read in map(os.path.expanduser, inputs):
        if path.exists() and os.path.exists(read) and path.samefile(read):
            raise OptionError(f"{flag} would overwrite the input '{read}'. Choose another path.")
