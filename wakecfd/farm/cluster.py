"""Solving a sweep's points on the workers of a Dask scheduler."""

import logging
import math
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from wakecfd._errors import InputError, option
from wakecfd._hashing import code_version
from wakecfd.case.resolve import check_fits
from wakecfd.farm.executors import Chain, Finished, on_workers, solve_on_worker
from wakecfd.farm.points import Outcome, Point, Record
from wakecfd.mesh.memory import memory_present
from wakecfd.solver.progress import Callback

_CONNECT_SECONDS = 5.0
_WORKER_SECONDS = 30.0  # to wait while there is no worker at all


def on_cluster(address: str, largest: Point, chains: Sequence[Chain], progress: Callback) -> Finished:
    """Dask solves a lost worker's chains again. One that ends every worker that takes it is recorded as failed."""
    with _connected(address) as client:
        from distributed import KilledWorker

        # An executor's futures are done only once their results are here, and those can be lost with their worker.
        workers, submit = _Workers(client, address, largest), client.get_executor(pure=False).submit
        for chain, future in on_workers(chains, progress, workers.slots, lambda c: submit(_solve, c, workers.sharing)):
            try:
                outcomes = future.result()
            except KilledWorker:
                error = "the workers that took it died, perhaps for lack of memory; see their --memory-limit"
                outcomes = [Outcome(Record(point.values, False, error)) for point in chain]
            yield from zip(chain, outcomes, strict=True)


def _memory(dask_worker: Any) -> float:
    return min(dask_worker.memory_manager.memory_limit or math.inf, memory_present())


def _solve(chain: Chain, sharing: dict[str, int]) -> list[Outcome]:
    from distributed import get_worker

    return solve_on_worker(chain, sharing.get(get_worker().address, get_worker().state.nthreads))


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        remedy = 'Install the cluster extra, as in: pip install ".[cluster]"'
        raise InputError("this needs Dask, which is not installed", key=option("scheduler"), remedy=remedy) from None
    # Their tracebacks would bury the messages below.
    for name in ("distributed", "distributed.client", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL)

    class QuietClient(Client):
        def __del__(self) -> None:
            """One that never connected would try to close as Python exits, and hang there."""

    try:
        client = QuietClient(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        remedy = "Start one with `dask scheduler`, and give its address, as in tcp://HOST:8786."
        raise InputError(f"no Dask scheduler answers at {address}", key=option("scheduler"), remedy=remedy) from None
    try:
        yield client
    except (OSError, CancelledError, RuntimeError) as error:
        if client.status == "running" and not isinstance(error, OSError | CancelledError):
            raise
        raise ConnectionError(None, "the scheduler was lost. Run the same command again to go on", address) from None
    finally:
        client.close()


class _Workers:
    """Who is there. `sharing` is how many points each worker's machine solves at once."""

    def __init__(self, client: Any, address: str, largest: Point) -> None:
        self._client, self._address, self._largest, self._last_seen = client, address, largest, time.monotonic()
        self.sharing: dict[str, int] = {}

    def slots(self) -> int:
        """How many points can be solved at once. Each worker is checked when it is first seen."""
        if self._client.status != "running":
            raise ConnectionError
        threads = self._client.nthreads()
        if joined := [worker for worker in threads if worker not in self.sharing]:
            self._check(joined)
        hosts = {worker: worker.rpartition(":")[0] for worker in threads}
        self.sharing = {w: sum(threads[v] for v in threads if hosts[v] == hosts[w]) for w in threads}
        if threads:
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > _WORKER_SECONDS:
            remedy = f"Start some with `dask worker {self._address} --nthreads 1`, and run the same command again."
            raise InputError(f"it has had no workers for {_WORKER_SECONDS:g} s", key=option("scheduler"), remedy=remedy)
        return sum(threads.values())

    def _check(self, workers: list[str]) -> None:
        # A worker that is sent a function it cannot import shuts itself down, so the question is an expression.
        question = f"__import__('importlib').import_module('{__name__}').code_version()"
        for worker, answer in self._client.run(eval, question, workers=workers, on_error="return").items():
            if answer != code_version() and not isinstance(answer, OSError):  # a worker may leave at any moment
                fault = f"has wakecfd {answer}" if isinstance(answer, str) else f"cannot import wakecfd ({answer})"
                remedy = f"Install the same wakecfd, {code_version()}, on every worker."
                raise InputError(f"the worker {worker} {fault}", key=option("scheduler"), remedy=remedy)
        for worker, memory in self._client.run(_memory, workers=workers, on_error="ignore").items():
            owner = f"the worker {worker}, under its --memory-limit, has"
            check_fits(self._largest.case, self._largest.model, memory, owner)
