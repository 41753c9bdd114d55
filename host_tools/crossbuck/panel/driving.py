"""Runs a desk against the wall clock, and carries out the page's orders."""

import math
import time

from ..documents import read_length, read_speed
from ..errors import Refusal
from ..recording import Recording
from ..units import show_speed
from .desk import Desk
from .orders import Drive, Order, Pace, Plain, Send, Touch, Work
from .scene import Json

_BUSY_S = 0.1  # of stepping, before the page is served again
_LONGEST_LAG_S = 2.0  # time lost beyond this is not made up: the computer may have slept
_STRIDES_MS = (2000, 3_600_000)  # the bounds of the longest step
_REAL_STEP_MS = 20
_AWAKE_S = 1.0


class Driving:
    def __init__(self, desk: Desk, metric: bool) -> None:
        self.desk, self._metric = desk, metric
        self._rate, self._paused, self._skip = 1.0, False, True
        self._owed_ms = 0.0
        self._stride_ms = _STRIDES_MS[0]
        self._ticked_at = self._spoke_at = time.monotonic()
        self._lagging = False
        self._quickest_s = math.inf

    def tick(self) -> None:
        desk, now = self.desk, time.monotonic()
        elapsed_s, self._ticked_at = min(now - self._ticked_at, _LONGEST_LAG_S), now
        if self._paused or desk.scene.full:
            if now - self._spoke_at > _AWAKE_S:
                self._spoke_at = now
                desk.boxes.keep_awake()
        elif desk.real_time:
            desk.step(desk.behind_ms + _REAL_STEP_MS)
        else:
            self._owed_ms += elapsed_s * 1000 * self._rate
            self._catch_up(now + _BUSY_S)

    def _catch_up(self, deadline: float) -> None:
        desk, was_playing = self.desk, self.desk.playback
        while wanted_ms := max(int(self._owed_ms), desk.quiet_ms() if self._skip else 0):
            began = time.monotonic()
            if began > deadline:
                break
            stepped_ms = desk.step(min(wanted_ms, self._stride_ms))
            self._owed_ms = max(0, self._owed_ms - stepped_ms)
            self._suit_stride(stepped_ms, time.monotonic() - began)
            if was_playing and not desk.playback:
                self._rate, self._owed_ms = min(self._rate, 1), 0  # or the clock would race on
                break
        most_ms = 1000 * self._rate
        self._lagging, self._owed_ms = self._owed_ms > most_ms / 2, min(self._owed_ms, most_ms)

    def _suit_stride(self, stepped_ms: int, took_s: float) -> None:
        """Long steps are fast, but orders wait for them. An emulated box is slow at any length."""
        self._quickest_s = min(self._quickest_s, took_s)
        if took_s > _BUSY_S + 4 * self._quickest_s:
            self._stride_ms = max(self._stride_ms // 2, _STRIDES_MS[0])
        elif stepped_ms == self._stride_ms:
            self._stride_ms = min(self._stride_ms * 2, _STRIDES_MS[1])

    def obey(self, order: Order) -> None:
        desk = self.desk
        if isinstance(order, Pace):
            self._pace(order)
        elif isinstance(order, Plain) and order.do == "eject":
            desk.stop_playing("was stopped")
        elif isinstance(order, Plain):
            desk.restart()
            self._begin_again()
        elif desk.scene.full:
            raise Refusal("the recording is full. Save it, and start again.")
        else:
            try:
                self._work(order)
            except ValueError as error:
                raise Refusal(str(error)) from None
            desk.unsaved = True
            desk.step(desk.behind_ms + 1)  # so that it shows, even while the clock is paused

    def play(self, name: str, recording: Recording) -> None:
        self.desk.play(name, recording)
        self._paused = False
        self._begin_again()

    def recording(self) -> Recording:
        self.desk.unsaved = False
        return self.desk.scene.recording()

    def state(self) -> Json:
        pace = {"rate": self._rate, "paused": self._paused, "skip": self._skip}
        return self.desk.state() | pace | {"lagging": self._lagging and not self._paused}

    def _begin_again(self) -> None:
        self._owed_ms, self._ticked_at = 0, time.monotonic()

    def _pace(self, order: Pace) -> None:
        if self.desk.real_time:
            raise Refusal("with --real-time the box keeps its own clock.")
        self._rate = order.rate or self._rate
        self._paused = self._paused if order.paused is None else order.paused
        self._skip = self._skip if order.skip is None else order.skip
        self._begin_again()

    def _work(self, order: Work | Touch | Send | Drive) -> None:
        desk = self.desk
        if isinstance(order, Work):
            desk.work(order.signal, order.value)
        elif isinstance(order, Touch):
            (desk.press if order.do == "press" else desk.free)(order.signal)
        elif isinstance(order, Send):
            desk.send(order.way, order.side, read_length(order.length), read_speed(order.speed))
        else:
            self._drive(order)

    def _drive(self, order: Drive) -> None:
        desk = self.desk
        driven = desk.trains.find(order.train)
        if order.do == "remove":
            desk.remove(driven, "was removed")
        elif order.do == "reverse":
            driven.train.forward = not driven.train.forward
            desk.tell(driven, "reverses")
        elif order.do == "speed":
            driven.train.speed_mps = read_speed(order.speed)
            desk.tell(driven, f"is set to {show_speed(driven.train.speed_mps, self._metric)}")
        else:
            driven.stopped = order.do == "stop"
            desk.tell(driven, "stops" if driven.stopped else "starts")
