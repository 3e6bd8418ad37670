"""The `hpgsrn` command. Nothing heavy is imported until the arguments have been read."""

import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from .options.parser import UsageError, parser
from .printing.streams import complain, flush, guarded_streams, print_json
from .signals import ending_like_ctrl_c
from .statuses import BAD_INPUT, FAILED

_MODULES = {
    "check": ".check.command",
    "solve": ".solve.command",
    "port": ".port",
    "time": ".timing",
    "verify": ".verify",
    "vectors": ".vectors",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # After Ctrl-C, joblib warns of the verdicts that nobody read.
    warnings.filterwarnings("ignore", r"\d+ tasks ", UserWarning, "joblib")
    with guarded_streams(), ending_like_ctrl_c():
        try:
            return _run(words)
        except (UsageError, OSError) as error:
            _report(str(error), words)
            return BAD_INPUT
        except KeyboardInterrupt:
            _report("interrupted", words)
            return FAILED


def _run(words: list[str]) -> int:
    try:
        arguments = parser().parse_args(words)
    finally:
        flush()  # --help and --version end here.
    from hpgsrn import InputError

    try:
        module = import_module(_MODULES[arguments.command], __package__)
        status: int = module.run(arguments)
        flush()
    except InputError as error:
        raise UsageError(str(error)) from None
    except MemoryError as error:
        raise UsageError(f"out of memory. {error}") from None
    return status


def _report(message: str, words: list[str]) -> None:
    complain(message)
    if "--json" in words:
        with suppress(OSError):
            print_json({"error": message})
