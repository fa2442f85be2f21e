"""Wall time and peak memory of a command, with all the processes that it starts."""

import itertools
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float  # the peak of the summed resident sets, sampled 25 times a second
    output: str


def measure(command, **options):
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, **options)
        process, finished, sizes = psutil.Process(child.pid), threading.Event(), [0]

        def watch():
            # Looking for children reads every process on the machine, and would take time from the workers.
            for tick in itertools.count():
                if finished.wait(0.04 if tick > 8 else 0.005):  # a short command must not slip through
                    return
                with suppress(psutil.Error):
                    if tick % 12 == 0:
                        family = [process, *process.children(recursive=True)]
                    sizes.append(sum(member.memory_info().rss for member in family))

        threading.Thread(target=watch, daemon=True).start()
        code = child.wait()
        seconds = time.perf_counter() - start
        finished.set()
        output.seek(0)
        if code:
            raise subprocess.CalledProcessError(code, command, output.read()[-2000:])
        return Cost(seconds, max(sizes) / 1e6, output.read())
