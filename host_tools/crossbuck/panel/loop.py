"""The one thread that talks to the boxes. The server's threads hand it their work, and wait."""

import json
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, NoReturn, Protocol, TypeVar

from crossbox.bench import BenchError

from ..errors import BoxError, Refusal
from ..recording import Recording
from .orders import Order
from .scene import Json

TICK_S = 0.04
_FAREWELL_S = 0.4  # long enough for an open page to fetch the cause

_Result = TypeVar("_Result")


class Session(Protocol):
    def tick(self) -> None: ...
    def obey(self, order: Order) -> None: ...
    def play(self, name: str, recording: Recording) -> None: ...
    def recording(self) -> Recording: ...
    def state(self) -> Json: ...


class Loop:
    def __init__(self, session: Session, token: str) -> None:
        """`token` tells a page that the panel has been started again, perhaps for another site."""
        self._session, self._token = session, token
        self._jobs: SimpleQueue[tuple[Callable[[Session], Any], Future[Any]]] = SimpleQueue()
        self._publish()

    def ask(self, job: Callable[[Session], _Result]) -> _Result:
        """For other threads. By the time that it returns, `state` shows the result."""
        future: Future[_Result] = Future()
        self._jobs.put((job, future))
        return future.result()

    def run(self) -> NoReturn:
        try:
            while True:
                due = time.monotonic() + TICK_S
                self._session.tick()
                self._publish()
                with suppress(Empty):
                    self._do(*self._jobs.get(timeout=max(0, due - time.monotonic())))
                    for _ in range(self._jobs.qsize()):
                        self._do(*self._jobs.get())
        except (BoxError, BenchError) as error:
            self.state = json.dumps({"token": self._token, "lost": str(error)}).encode()
            time.sleep(_FAREWELL_S)
            raise

    def _do(self, job: Callable[[Session], Any], future: "Future[Any]") -> None:
        try:
            result = job(self._session)
        except Refusal as error:
            future.set_exception(error)
            if isinstance(error, BoxError):
                raise
        else:
            self._publish()
            future.set_result(result)

    def _publish(self) -> None:
        self.state = json.dumps(self._session.state() | {"token": self._token}).encode()
