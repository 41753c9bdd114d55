"""Seeded fuzzing that runs on CPython and on MicroPython alike. `logic` is Tampa's."""

from binascii import crc32

from crossbox import frames
from crossbox.bench import Bench
from crossbox.box import PERIOD_MS, Box
from crossbox.link import Link
from crossbox.loop import serve
from crossbox.ports.bench import BenchPort
from crossbox.recorder import records
from crossbox.recorder.recorder import Recorder
from crossbox.recorder.requests import requests
from crossbox.recorder.store import Store

AT_REST = frames.from_digits("11111111100011001", 17)
VERBS = [
    b"hello",
    b"state",
    b"faults",
    b"log",
    b"clock",
    b"read",
    b"begin",
    b"run",
    b"set",
    b"free",
]
WORDS = [b"", b"0", b"1", b"-1", b"+1", b"1_0", b"0x10", b"1e3", b"9" * 60, b"1800000000000"]
WORDS += [b"1" * 17, b"0" * 17, b"2" * 17, b"268435456", b"1073741823", b"00000001.log", b"a.json"]
WORDS += [b"../main.py", b".log", b"\xc2\xb2", b"\xd9\xa3", b"\xff\xfe", b"\xe2\x82", b"\0", b"\3"]
WORDS += [b"*", b">", b"<", b"\r", b"\t1", b"{}", b"%s"]
TEXTS = ["fault: é", '\n,"']


class Chance:
    """The same numbers on every Python."""

    def __init__(self, seed):
        self._state = seed

    def below(self, limit):
        self._state = (self._state * 1103515245 + 12345) & 0x7FFFFFFF
        return (self._state >> 8) % limit

    def choice(self, items):
        return items[self.below(len(items))]

    def noise(self, most):
        return bytes([self.below(256) for _ in range(self.below(most + 1))])

    def spoil(self, data):
        """Flip a bit, drop or repeat some bytes, or put noise in."""
        place, length = self.below(len(data) + 1), 1 + self.below(8)
        head, part, tail = data[:place], data[place : place + length], data[place + length :]
        flipped = bytes([part[0] ^ 1 << self.below(8)]) + part[1:] if part else part
        return head + self.choice([flipped, b"", part * 2, self.noise(8)]) + tail


class Memory(Store):
    def __init__(self, files):
        super().__init__("")
        self.files = files
        self.made = 0

    def numbers(self):
        return sorted([int(name[:8]) for name in self.files])

    def read(self, name, offset, count):
        if name not in self.files:
            raise OSError(2)
        return self.files[name][offset : offset + count]

    def create(self, number):
        self.made += 1
        if self.made > 20:
            raise SystemExit("the recorder is making sectors without end")
        self.files[records.sector_name(number)] = b"\xff" * records.SECTOR

    def remove(self, number):
        del self.files[records.sector_name(number)]

    def program(self, number, offset, data):
        name = records.sector_name(number)
        self.files[name] = self.files[name][:offset] + data + self.files[name][offset + len(data) :]


class Heckler:
    """A serial line that gives noise, spoiled frames, and nonsense under a good CRC."""

    def __init__(self, chance):
        self._chance, self._waiting, self._sequence = chance, b"", 0
        self._reader = frames.Reader(frames.REPLY, 10_000)
        self.replies = set()

    def _frame(self, text):
        self._sequence = (self._sequence + 1) % frames.SEQUENCES
        number = str(self._sequence).encode()
        if not self._chance.below(20):
            number = self._chance.choice(WORDS)
        body = b">" + number + b" " + text
        return body + "*{:08x}\n".format(crc32(body) & 0xFFFFFFFF).encode()  # noqa: UP032

    def _burst(self):
        chance = self._chance
        data = self._frame(b"hello")
        for _ in range(8):
            words = [chance.choice(VERBS)] + [chance.choice(WORDS) for _ in range(chance.below(3))]
            text, kind = b" ".join(words), chance.below(12)
            if kind == 0:
                text = chance.spoil(text)
            elif kind == 1:
                text = chance.choice([b"set 1 ", b"set 0 ", b"begin 0 "]) + b"1" * 17
            elif kind == 2:
                text = (
                    b"read "
                    + chance.choice([b"00000001.log ", b"a.json "])
                    + chance.choice(WORDS[:4])
                )
            data += self._frame(text)
        return chance.choice([data, data, chance.spoil(data), data + chance.noise(400)])

    def read(self, limit):
        self._waiting = self._waiting or self._burst()
        count = self._chance.choice([1, 7, 30, 30, limit])
        data, self._waiting = self._waiting[:count], self._waiting[count:]
        return data

    def write(self, data):
        count = self._chance.choice([0, 5] + [len(data)] * 6)
        for _, text in self._reader.feed(data[:count]):
            assert frames.printable(text[:160]) == text[:160], text
            self.replies.add(" ".join(text.split(" ")[:2]) if text.startswith("error") else "ok")
        return count


def _serve(box, link, tick, port, periods):
    left = [periods]

    def wait(_):
        assert box.error is None, repr(box.error)
        port.now += PERIOD_MS
        left[0] -= 1
        return left[0] >= 0

    serve(box, link, tick, port.ticks_ms, wait)


def check_nothing_on_the_link_stops_the_scan_or_moves_an_output(logic, seed=1, periods=6000):
    port, twin_port = BenchPort(logic), BenchPort(logic)
    recorder = Recorder(logic, Memory({}), port.ticks_ms)
    box, twin = Box(logic, port, recorder.journal.watch), Box(logic, twin_port)
    port.inputs = twin_port.inputs = AT_REST
    recorder.boot("power-on")
    box.boot()
    twin.boot()
    line, seen, ticks = Heckler(Chance(seed)), set(), []

    def tick():
        twin_port.now = port.now
        port.inputs = twin_port.inputs = bytes([port.now % 30_000 < 20_000]) + AT_REST[1:]
        assert port.outputs == twin_port.outputs
        box.tick()
        twin.tick()
        recorder.collect()
        recorder.save()
        seen.add(bytes(port.outputs))
        ticks.append(port.fed_at == port.now)

    _serve(box, Link(box, line, None, requests(recorder)), tick, port, periods)
    assert ticks == [True] * periods
    assert (box.faults, recorder.failure) == (0, "")
    assert len(seen) > 2
    assert line.replies == {"ok", "error request", "error sequence", "error strap", "error store"}


def check_nonsense_does_not_fault_a_box_with_its_strap_in(logic, seed=2, periods=3000):
    clock, line = BenchPort(logic), Heckler(Chance(seed))
    bench = Bench(logic, clock.ticks_ms)
    _serve(bench.box, Link(bench.box, line, bench), bench.tick, clock, periods)
    assert bench.begun
    assert bench.box.faults == 0
    assert line.replies == {"ok", "error request", "error sequence"}


def check_a_spoiled_frame_is_never_taken_for_another(logic, seed=3, count=2000):
    chance, reader = Chance(seed), frames.Reader(frames.REQUEST, 100)
    for sequence in range(count):
        sent = (sequence, "set 1 " + "1" * chance.below(18))
        frame = frames.encode(frames.REQUEST, *sent)
        assert set(reader.feed(chance.spoil(frame))) <= {sent}
        assert reader.feed(chance.noise(20) + frame)[-1] == sent
    assert reader.damaged > count // 2


def odd_record(chance, digest):
    """Its batch will have a good CRC, so only the reader's own checks stand in its way."""
    numbers = ["0", "1", "7", "-1", "1800000000000", "9" * 14, "9" * 30, "9" * 215, "x", ""]
    code = chance.choice([records.STATE] * 4 + list(range(1, 8)) + [16, 17, 51, 200, 0xFFFF])
    text = chance.choice(numbers + TEXTS) if code < records.WIRE else ""
    if code == records.STATE:
        fields = ["1", str(chance.below(3)), str(chance.below(20_000)), "0", digest, "0x1331ff"]
        if chance.below(2):
            fields[chance.below(6)] = chance.choice(numbers)
        text = " ".join(fields) if chance.below(10) else "1 " + "9" * 232 + " 0 0 x 0"
    return records.encode(chance.choice([0, 1, 5000, 1 << 34]), code, text)


def odd_sector(chance, digest):
    heading = "1 1 0 0 " + digest + " 0x1331ff"
    data = records.batch(records.encode(0, records.STATE, heading)) if chance.below(5) else b""
    for _ in range(chance.below(6)):
        payload = b"".join([odd_record(chance, digest) for _ in range(1 + chance.below(3))])
        payload = payload if chance.below(8) else chance.spoil(payload)
        data += records.batch(payload[: records.MOST_PAYLOAD])
    data += b"\xff" * (records.SECTOR - len(data))
    if chance.below(4):
        return data
    return chance.choice([chance.spoil(data[:200]) + data[200:], data[: chance.below(300)]])


def check_a_box_boots_and_records_whatever_its_store_holds(logic, seed=4, count=400):
    chance = Chance(seed)
    for _ in range(count):
        names = [records.sector_name(n + 1) for n in range(1 + chance.below(3))]
        store = Memory({name: odd_sector(chance, logic.DIGEST) for name in names})
        port = BenchPort(logic)
        recorder = Recorder(logic, store, port.ticks_ms)
        box = Box(logic, port, recorder.journal.watch)
        recorder.boot("power-on")
        box.boot()
        recorder.note("still recording")
        recorder.save(everything=True)
        assert box.running
        assert (recorder.failure, recorder.queue) == ("", [])
        last = Recorder(logic, store, port.ticks_ms).ring.last
        assert last[1:] == (records.NOTE, "still recording"), last
