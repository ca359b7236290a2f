"""Run a hand-in in its own process and scratch folder, with limits on time and memory.

This contains accidents. It is no defence against malice: the process has the user's rights.
"""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from tempfile import TemporaryDirectory
from typing import Any

import cloudpickle
import psutil

from osp_teach.arrays import as_positive
from osp_teach.course.wire import decode

MAX_REPLY_BYTES = 20_000_000
POLL_SECONDS = 0.05
ENVIRONMENT = {"MPLBACKEND": "Agg", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Limits:
    """``seconds`` for each statement and each answer, and ``megabytes`` for the whole notebook."""

    seconds: float = 20.0
    megabytes: float = 2000.0

    def __post_init__(self) -> None:
        as_positive(self.seconds, "the time limit")
        as_positive(self.megabytes, "the memory limit")


class Raised(Exception):
    """The student's code raised an exception, and the process lives on."""


class Stopped(Exception):
    """The process broke a limit or died, and has been cleared away."""


class Sandbox:
    """A worker process. ``close`` ends it and whatever it started, and removes its folder."""

    def __init__(self, megabytes: float) -> None:
        self.megabytes, self.closed = megabytes, False
        self._folder = TemporaryDirectory(prefix="osp-teach-", ignore_cleanup_errors=True)
        self._messenger = ThreadPoolExecutor(1)  # pipes block, and the limits must be watched
        self._process = psutil.Popen(
            [sys.executable, "-P", "-m", "osp_teach.course.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=self._folder.name,
            env=os.environ | ENVIRONMENT,
            start_new_session=True,
        )

    def ask(self, action: str, *arguments: Any, seconds: float) -> Any:
        """The result of the worker's ``action``, or else Raised or Stopped."""
        deadline = time.monotonic() + seconds
        reply = self._messenger.submit(self._exchange, cloudpickle.dumps((action, arguments)))
        try:
            while not wait([reply], POLL_SECONDS).done:
                if sum(_memory(process) for process in self._family()) > 1e6 * self.megabytes:
                    raise Stopped("ran out of memory")
                if time.monotonic() > deadline:
                    raise Stopped("ran out of time")
            if reply.exception() is not None:
                raise Stopped("crashed Python, or returned far too much")
        except Stopped:
            self.close()
            raise
        value, error = reply.result()
        if error:
            raise Raised(error)
        return value

    def close(self) -> None:
        if self.closed:
            return
        self.closed = True
        for process in self._family():
            with suppress(psutil.Error):
                process.kill()
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)  # orphans are no longer family
        self._process.wait()
        self._messenger.submit(self._close_pipes)
        self._messenger.shutdown(wait=False)
        self._folder.cleanup()

    def _exchange(self, request: bytes) -> tuple[Any, str]:
        self._process.stdin.write(request)
        self._process.stdin.flush()
        reply = json.loads(self._process.stdout.readline(MAX_REPLY_BYTES))
        if "error" in reply:
            return None, f"{reply['error']}: {reply['message']}".removesuffix(": ")[:400]
        return decode(reply["value"]), ""

    def _close_pipes(self) -> None:
        for pipe in (self._process.stdout, self._process.stdin):
            with suppress(OSError):
                pipe.close()

    def _family(self) -> list[Any]:
        try:
            return [self._process, *self._process.children(recursive=True)]
        except psutil.Error:
            return []


def _memory(process: Any) -> int:
    try:
        return process.memory_info().rss
    except psutil.Error:
        return 0
