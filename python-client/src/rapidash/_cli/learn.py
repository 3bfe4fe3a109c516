"""`rapidash learn`."""

import json
from argparse import Namespace

from rapidash._calls.learning import learn
from rapidash._cli import files, terminal
from rapidash._cli.arguments import given
from rapidash._cli.discover import described
from rapidash._display import as_text
from rapidash._display.rules import of_rule_set

_LEARN_OPTIONS = tuple(learn.__kwdefaults__ or ())


def run(options: Namespace) -> int:
    files.require_writable("--save", options.save, options.file)
    rules = learn(files.data_of(options), **given(options, _LEARN_OPTIONS))
    if options.json:
        for dc in rules:
            learnt = {"tolerance": dc.tolerance, "evidence": dc._facts.get("evidence")}
            terminal.emit(json.dumps(described(dc) | {"statement": dc.statement, **learnt}))
    else:
        terminal.emit(as_text.text(of_rule_set(rules, **rules._settings(), whole=True)))
    if options.save is not None:
        files.save_rules(rules, options.save, even_if_empty=False)
    return terminal.OK
