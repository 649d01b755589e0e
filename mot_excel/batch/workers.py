"""Runs tasks in other processes, so that one that dies takes only its own task with it."""

import gc
import multiprocessing
import signal
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def in_parallel(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], jobs: int
) -> Generator[tuple[Task, Outcome | None], None, None]:
    """Outcomes as they come, with None for a task whose process died.

    A death breaks a whole pool, so each worker is a pool of one.
    """
    waiting = iter(tasks)
    running: dict[Future[Outcome], tuple[Task, ProcessPoolExecutor]] = {}
    others = set(multiprocessing.active_children())

    def start(task: Task, idle: ProcessPoolExecutor | None) -> None:
        future, pool = _submit(partial(_tidily, work, task), idle)
        running[future] = task, pool

    try:
        for task in islice(waiting, jobs):
            start(task, None)
        while running:
            # Windows delivers Ctrl-C only between waits.
            for future in wait(running, 0.5, FIRST_COMPLETED).done:
                task, pool = running.pop(future)
                died = isinstance(future.exception(), BrokenProcessPool)
                following = list(islice(waiting, 1))
                if died or not following:
                    pool.shutdown()
                for next_task in following:
                    start(next_task, None if died else pool)
                yield task, None if died else future.result()
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        for _, pool in running.values():
            pool.shutdown()


def _submit(
    call: Callable[[], Outcome], idle: ProcessPoolExecutor | None
) -> tuple[Future[Outcome], ProcessPoolExecutor]:
    """Starts the call in the idle worker if that is still alive, and otherwise in a new one."""
    if idle:
        with suppress(BrokenProcessPool):
            return idle.submit(call), idle
    # Spawning behaves the same on every system. Ctrl-C is for the parent, so a worker is born ignoring it.
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _prepare, gc.get_threshold())
    handler = _ignore_interrupts()
    try:
        return pool.submit(call), pool
    finally:
        if handler:
            signal.signal(signal.SIGINT, handler)


def _tidily(work: Callable[[Task], Outcome], task: Task) -> Outcome:
    """A task's garbage is quickest to collect while it is fresh."""
    outcome = work(task)
    gc.collect(0)
    return outcome


def _prepare(*thresholds: int) -> None:
    _ignore_interrupts()
    gc.set_threshold(*thresholds)


def _ignore_interrupts() -> Any:
    """Gives the handler that was in place."""
    if threading.current_thread() is threading.main_thread():
        return signal.signal(signal.SIGINT, signal.SIG_IGN)
    return None
