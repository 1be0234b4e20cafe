"""The two programs. They run in the module, so that the wheel holds the compiled code once."""

import signal
import sys

from . import _native


def nfn2dlp() -> int:
    return _run(is_nfnsolve=False)


def nfnsolve() -> int:
    return _run(is_nfnsolve=True)


def _run(is_nfnsolve: bool) -> int:
    # Python's own handler would only take note of Ctrl-C, for after the program's end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_script(is_nfnsolve, sys.executable, sys.argv)
