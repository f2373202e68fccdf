"""Shares independent tasks among processes, none of which outlives the caller."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait
from typing import TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, 61)  # the most that a pool may have on Windows


@contextmanager
def mapped(
    work: Callable[[Task], Answer], tasks: Sequence[Task], jobs: int
) -> Iterator[Iterator[Answer]]:
    """The answers, in the order of the tasks. Leaving the block ends the workers at once.

    One job or one task starts no process. Otherwise `work`, tasks and answers must pickle.
    """
    jobs = min(jobs, len(tasks))
    if jobs <= 1:
        yield map(work, tasks)
        return
    context = multiprocessing.get_context("spawn")  # forking is unsafe once NumPy has threads
    lifeline, held_end = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, initializer=_follow, initargs=(lifeline,))
    try:
        with _interrupts_held():
            futures = [pool.submit(work, task) for task in tasks]
        yield (future.result() for future in futures)
    except BrokenExecutor:
        message = "a worker process was killed, perhaps for lack of memory; try fewer jobs"
        raise ChildProcessError(message) from None
    finally:
        held_end.close()
        pool.shutdown(cancel_futures=True)
        lifeline.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers inherit the mask, so Ctrl-C cannot break into their start-up with a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow(lifeline: Connection) -> None:
    """End this worker when the caller lets go of the lifeline, even by being killed."""

    def end_with_caller() -> None:
        wait([lifeline])
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_caller, daemon=True).start()
