"""The `hpgsrn` command. Nothing heavy is imported until the arguments have been read."""

import sys
from collections.abc import Sequence
from importlib import import_module

from .options.parser import UsageError, parser
from .printing.streams import complain, guarded_streams, print_json
from .statuses import BAD_INPUT, FAILED

_MODULES = {
    "check": ".check.command",
    "solve": ".solve.command",
    "port": ".port",
    "time": ".timing",
    "verify": ".verify.command",
    "vectors": ".vectors",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    with guarded_streams():
        try:
            return _run(words)
        except UsageError as error:
            _report(str(error), words)
            return BAD_INPUT
        except KeyboardInterrupt:
            _report("interrupted", words)
            return FAILED


def _run(words: list[str]) -> int:
    arguments = parser().parse_args(words)
    from hpgsrn import InputError

    try:
        module = import_module(_MODULES[arguments.command], __package__)
        status: int = module.run(arguments)
    except (InputError, OSError) as error:
        raise UsageError(str(error)) from None
    except MemoryError as error:
        raise UsageError(f"out of memory. {error}") from None
    return status


def _report(message: str, words: list[str]) -> None:
    complain(message)
    if "--json" in words:
        print_json({"error": message})
