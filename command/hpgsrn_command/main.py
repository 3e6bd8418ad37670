"""The `hpgsrn` command. Nothing heavy is imported until the arguments have been read."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from .options import UsageError, parser
from .output import BAD_INPUT, FAILED, print_json

_MODULES = {
    "check": ".check",
    "solve": ".solve.command",
    "verify": ".verify",
    "vectors": ".vectors",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # The statements use Greek letters.
    try:
        return _run(words)
    except UsageError as error:
        message, status = str(error), BAD_INPUT
    except KeyboardInterrupt:
        message, status = "interrupted", FAILED
    except BrokenPipeError:
        # Python flushes again at exit; a reader such as `head` has gone by then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    print(f"hpgsrn: {message}", file=sys.stderr)
    if "--json" in words:
        print_json({"error": message})
    return status


def _run(words: list[str]) -> int:
    arguments = parser().parse_args(words)
    from hpgsrn import InputError

    try:
        module = import_module(_MODULES[arguments.command], __package__)
        status: int = module.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except (InputError, OSError) as error:
        raise UsageError(str(error)) from None
    except MemoryError as error:
        raise UsageError(f"out of memory. {error}") from None
    return status
