"""Running tasks in worker processes, so that one that dies costs only its own task.

The standard pools do not serve: a death breaks the whole pool, forking hangs Gmsh, and spawning reruns a
user's script unless it has a main guard. A worker here is this module, fed pickles through its pipes.
"""

import gc
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any, Self

from kcal.common.container import processor_limit
from kcal.common.errors import KcalError, SolveError
from kcal.common.process import IN_WORKER, SIDE_BY_SIDE
from kcal.common.units import whole

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_FEW = 16  # processes that any machine bears; beyond them, more than two to a core only take memory
_DIED = "its worker process died"
WORKER_ENVIRONMENT = dict.fromkeys(_THREADS, "1") | {
    # glibc would hand each large array back to the system, and fault its pages in again for the next.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**30),
}


def cores() -> int:
    """The processors that this process may use, within a container's share of them."""
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(own, processor_limit()))


class Workers:
    """Up to `jobs` processes (by default one a core), started when first needed and ended with the block.

    With one job, tasks run in this process. `meanwhile` is called whenever tasks have been handed out.
    """

    def __init__(self, jobs: int | None = None, meanwhile: Callable[[], object] | None = None) -> None:
        self._jobs = cores() if jobs is None else min(whole(jobs, "jobs"), max(2 * cores(), _FEW))
        self._meanwhile = meanwhile
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._closed = True
        for process in list(self._processes.values()):
            _end(process)

    def warm(self, count: int, module: str) -> None:
        """Start up to `count` processes now, to import `module` while their tasks are being prepared."""
        for slot in range(min(count, self._jobs) if self._jobs > 1 else 0):
            self._processes[slot] = _start(module)

    def run(
        self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[tuple[int, Any]]:
        """Start every `function(*task)`. Yields its index and its result, or the `KcalError` it met."""
        if self._jobs == 1:
            return ((index, attempt(function, task)) for index, task in enumerate(tasks))
        waiting: queue.SimpleQueue[tuple[int, bytes]] = queue.SimpleQueue()
        done: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()
        count = min(self._jobs, len(tasks))
        for index, task in enumerate(tasks):
            waiting.put((index, pickle.dumps((function, task, count))))
        for slot in range(count):
            threading.Thread(target=self._feed, args=(slot, waiting, done), daemon=True).start()
        if self._meanwhile:
            self._meanwhile()
        return (_next(done) for _ in tasks)

    def _feed(self, slot: int, waiting: Any, done: Any) -> None:
        with suppress(queue.Empty):
            while not self._closed:
                index, message = waiting.get_nowait()
                try:
                    done.put((index, self._ask(slot, message)))
                except Exception as error:  # whatever happens, the caller must not wait for ever
                    done.put((index, error))

    def _ask(self, slot: int, message: bytes) -> Any:
        with self._lock:
            if slot not in self._processes and not self._closed:
                self._processes[slot] = _start()
        process = self._processes[slot]
        assert process.stdin and process.stdout
        try:
            pickle.dump(message, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            code = _end(self._processes.pop(slot))
            return SolveError(f"{_DIED} (exit code {code}), perhaps for lack of memory")


def apart(function: Callable[..., Any], *task: Any, crashed: str) -> Any:
    """`function(*task)` in a process that may die in place of the caller's; that raises `crashed`."""
    if IN_WORKER.get():
        return function(*task)
    with Workers(2) as workers:
        ((_, result),) = workers.run(function, [task])
    if isinstance(result, KcalError):
        raise SolveError(crashed) if _DIED in str(result) else result
    return result


def _start(*modules: str) -> subprocess.Popen[bytes]:
    environment = os.environ | WORKER_ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(sys.path)}
    # In a group of its own, so that Ctrl-C reaches only the parent, which then ends it.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, *modules],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _end(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    code = process.wait()
    for pipe in (process.stdin, process.stdout):
        with suppress(OSError):
            pipe.close()  # type: ignore[union-attr]
    return code


def _next(done: queue.SimpleQueue[tuple[int, Any]]) -> tuple[int, Any]:
    while True:
        with suppress(queue.Empty):
            index, result = done.get(timeout=0.2)  # on Windows an endless wait ignores Ctrl-C
            if isinstance(result, Exception) and not isinstance(result, KcalError):
                raise result
            return index, result


def attempt(function: Callable[..., Any], task: tuple[Any, ...]) -> Any:
    """The result of `function(*task)`, or the `KcalError` that it met."""
    try:
        return function(*task)
    except KcalError as error:
        return error
    except MemoryError:
        return SolveError("the memory ran out; lower --density or --jobs")


def _serve() -> None:
    # On Windows, loading NumPy or SciPy hangs while a thread waits on standard input.
    # So the pipe moves to a descriptor of its own, and the first imports come before the thread.
    tasks, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever a library prints must stay out of the answers
    messages: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                messages.put(pickle.load(tasks))
        os._exit(0)  # the parent has gone, so stop even in the middle of a task

    gc.set_threshold(50_000)  # imports make many objects and no garbage
    for module in ("numpy", *sys.argv[1:]):
        with suppress(Exception):  # the task that needs it will report why
            import_module(module)
    threading.Thread(target=listen, daemon=True).start()
    while True:
        message = messages.get()
        try:
            function, task, count = pickle.loads(message)
            SIDE_BY_SIDE.set(count)
            IN_WORKER.set(True)
            result = attempt(function, task)
        except Exception as error:
            result = error
        pickle.dump(result, answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
