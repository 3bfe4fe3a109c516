"""The `rapidash` command, also run as `python -m rapidash`."""

import importlib
import sys
import traceback
import warnings
from collections.abc import Sequence

from rapidash._cli import arguments, terminal
from rapidash._engine.session import configure
from rapidash._errors import RapidashError


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command, and returns the exit status."""
    terminal.prepare()
    options = arguments.parse(sys.argv[1:] if argv is None else argv)
    with warnings.catch_warnings():
        warnings.showwarning = terminal.show_warning
        try:
            if settings := arguments.given(options, arguments.SETTINGS):
                configure(**settings)
            # Some commands import much that the others do not need.
            return int(importlib.import_module(f"rapidash._cli.{options.command}").run(options))
        except KeyboardInterrupt:
            terminal.say("Interrupted.")
            return terminal.INTERRUPTED
        except (RapidashError, OSError) as error:
            terminal.show_error(error)
        except Exception:  # Python's own status, 1, would pass a fault off as a violated rule.
            terminal.say(traceback.format_exc())
        return terminal.ERROR


if __name__ == "__main__":
    sys.exit(main())
