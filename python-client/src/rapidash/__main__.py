"""The `rapidash` command, also run as `python -m rapidash`."""

import sys
import traceback
import warnings
from collections.abc import Sequence

from rapidash._cli import arguments, audit, discover, learn, terminal, verify
from rapidash._engine.session import configure
from rapidash._errors import RapidashError

_COMMANDS = {"learn": learn.run, "discover": discover.run, "verify": verify.run, "audit": audit.run}


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command, and returns the exit status."""
    terminal.prepare()
    options = arguments.parse(sys.argv[1:] if argv is None else argv)
    with warnings.catch_warnings():
        warnings.showwarning = terminal.show_warning
        try:
            if settings := arguments.given(options, arguments.SETTINGS):
                configure(**settings)
            return _COMMANDS[options.command](options)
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
