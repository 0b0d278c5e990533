"""A guard for what OpenTURNS keeps once a process: its log, its random generator and its handler for Ctrl-C."""

import ctypes
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import openturns as ot

# Each call into OpenTURNS swaps the signal handler and swaps it back, so calls that run Python code must not overlap.
OPENTURNS_LOCK = threading.RLock()

# The signal module neither sees the handler that OpenTURNS sets nor works outside the main thread.
_get_handler = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
_set_handler = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)(("PyOS_setsig", ctypes.pythonapi))


@contextmanager
def exclusive_openturns(on_interrupt: Callable[..., None], seed: int | None = None) -> Iterator[Callable[[], object]]:
    """Give this thread sole use of a silent OpenTURNS, and put its state back afterwards.

    Args:
        on_interrupt: Called on Ctrl-C in place of raising KeyboardInterrupt inside OpenTURNS.
        seed: The seed for OpenTURNS's generator, if the calls draw random numbers.

    Yields:
        A function that Python code called by OpenTURNS runs to take Ctrl-C back. OpenTURNS's own
        handler would swallow the signal or abort the process.
    """
    with OPENTURNS_LOCK, ExitStack() as undo:
        undo.callback(ot.Log.Show, ot.Log.Flags())
        ot.Log.Show(ot.Log.NONE)
        if seed is not None:
            undo.callback(ot.RandomGenerator.SetState, ot.RandomGenerator.GetState())
            ot.RandomGenerator.SetSeed(seed)
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            undo.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, on_interrupt))
        handler = _get_handler(signal.SIGINT)
        yield lambda: _set_handler(signal.SIGINT, handler)
