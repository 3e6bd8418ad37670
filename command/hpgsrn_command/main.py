"""The `hpgsrn` command. Nothing heavy is imported until the arguments have been read."""

import signal
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module

from .options.parser import UsageError, parser
from .printing.streams import complain, flush, guarded_streams, print_json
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
    with guarded_streams(), _ending_like_ctrl_c():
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


@contextmanager
def _ending_like_ctrl_c() -> Iterator[None]:
    """Make SIGTERM and SIGHUP unwind the stack, which removes drafts and ends child processes."""
    deaf_until = time.monotonic()

    def interrupt(*_: object) -> None:
        nonlocal deaf_until
        # `timeout` and a closing terminal signal twice, and the second must not end the cleanup.
        if time.monotonic() >= deaf_until:
            deaf_until = time.monotonic() + 1
            raise KeyboardInterrupt

    with ExitStack() as stack:
        for number in signal.Signals:
            # One that is ignored, as under `nohup`, stays so. Windows has no SIGHUP.
            if number.name in ("SIGTERM", "SIGHUP") and signal.getsignal(number) is signal.SIG_DFL:
                with suppress(ValueError):  # Only the main thread may set a handler.
                    stack.callback(signal.signal, number, signal.signal(number, interrupt))
        yield
