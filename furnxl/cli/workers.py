"""The processes of `--jobs`. Each has a pool to itself, so that one that dies fails one task."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import ParamSpec, TypeVar

from furnxl.model.errors import FurnxlError

P = ParamSpec("P")
T = TypeVar("T")

_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


class Workers(ThreadPoolExecutor):
    """Each thread hands its tasks to its own process, which is spawned alike on every system."""

    def __init__(self, count: int, gate: Callable[[], None] = lambda: None) -> None:
        """`gate` is called as each task's turn comes. If it raises, the task fails unbegun."""
        super().__init__(count)
        self._gate = gate
        self._pools: dict[int, ProcessPoolExecutor] = {}

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return super().submit(self._in_process, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Tasks that have not begun are dropped: nobody is left to want them."""
        super().shutdown(wait, cancel_futures=cancel_futures)
        for pool in list(self._pools.values()):
            pool.shutdown(wait)

    def _in_process(self, task: Callable[[], T]) -> T:
        self._gate()
        thread = threading.get_ident()
        if thread not in self._pools:
            spawn = multiprocessing.get_context("spawn")
            self._pools[thread] = ProcessPoolExecutor(1, spawn, _prepare)
            _hold_ctrl_c(True)  # The new process inherits this, until it is ready.
        try:
            return self._pools[thread].submit(_interruptible, task).result()
        except BrokenProcessPool:
            self._pools.pop(thread).shutdown()
            raise FurnxlError(
                "The process that was planning it ended, perhaps for lack of memory. "
                "Try again with a lower --jobs."
            ) from None


def _hold_ctrl_c(held: bool) -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK if held else signal.SIG_UNBLOCK, [signal.SIGINT])


def _prepare() -> None:
    """Before numpy is imported, which would start a thread for every core in every process."""
    os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _hold_ctrl_c(False)


def _interruptible(task: Callable[[], T]) -> T:
    """A terminal sends Ctrl-C to every process. It stops a search, but not an idle worker."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return task()
    except KeyboardInterrupt:
        raise FurnxlError("It was stopped by Ctrl-C.") from None
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
