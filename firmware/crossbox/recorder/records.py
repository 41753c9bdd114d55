"""The recorder's format, version 1. Box and host share this.

A sector is a run of batches, then 0xFF to its end. A batch is a length, that many bytes of records,
and a CRC-32 of both. A record is a code and the milliseconds since the record before, each 7 bits
to a byte, low bits first. A code under WIRE is followed by a length and that much ASCII.
Every sector starts with a STATE, so each can be read alone.
"""

from binascii import crc32
from struct import pack

TYPE_CHECKING = False
if TYPE_CHECKING:
    Record = tuple[int, int, str]  # milliseconds, code, text

FORMAT = 1
SECTOR = 4096
MOST_PAYLOAD = 250  # so a length is never 0xFF
OVERHEAD = 5
LONGEST_TEXT = 100
_MOST_BOOTS = 10**12

STATE = 0  # what `State.text` gives
BOOT = 1  # its cause
HALT = 2  # its cause
CLOCK = 3  # milliseconds since 1970, UTC
NOTE = 4
CHATTER = 5  # a wire's number
MARK = 6  # the box was still running
WIRE = 16  # and up: twice a wire's number, and its level. Inputs come first


class State:
    """What a run of records has said so far."""

    def __init__(self) -> None:
        self.boot = 0
        self.uptime_ms = 0
        self.epoch_ms = 0  # the wall time of the boot, or 0 if no host has told it
        self.digest = ""
        self.wires = 0  # a bit each

    def text(self) -> str:
        numbers = [str(n) for n in (FORMAT, self.boot, self.uptime_ms, self.epoch_ms)]
        return " ".join(numbers + [self.digest, hex(self.wires)])

    def apply(self, elapsed_ms: int, code: int, text: str) -> None:
        self.uptime_ms += elapsed_ms
        if code >= WIRE:
            bit = 1 << ((code - WIRE) >> 1)
            self.wires = (self.wires | bit) - (0 if code & 1 else bit)
        elif code == CLOCK:
            self.epoch_ms = int(text) - self.uptime_ms
        elif code == STATE:
            version, boot, uptime, epoch, digest, wires = text.split(" ")
            if int(version) != FORMAT:
                raise ValueError("recorder format " + version)
            if not 0 <= int(boot) <= _MOST_BOOTS:  # the next run's own STATE must fit in a batch
                raise ValueError("a record makes no sense")
            self.boot, self.uptime_ms, self.epoch_ms = int(boot), int(uptime), int(epoch)
            self.digest, self.wires = digest, int(wires, 16)


def sector_name(number: int) -> str:
    return "{:08}.log".format(number)


def site_name(digest: str) -> str:
    return digest + ".json"


def encode(elapsed_ms: int, code: int, text: str) -> bytes:
    head = _number(code) + _number(elapsed_ms)
    return head if code >= WIRE else head + _number(len(text)) + text.encode()


def batch(payload: bytes) -> bytes:
    body = bytes([len(payload)]) + payload
    return body + pack("<I", crc32(body))


def payloads(sector: bytes) -> "tuple[list[bytes], int]":
    """Each sound batch's records, still encoded, and where the last such batch ends."""
    found, offset = [], 0
    while offset < len(sector) and 0 < sector[offset] <= MOST_PAYLOAD:
        end = offset + sector[offset] + OVERHEAD
        payload = sector[offset + 1 : end - 4]
        if end > len(sector) or batch(payload) != sector[offset:end]:
            break
        found.append(payload)
        offset = end
    return found, offset


def is_blank(data: bytes) -> bool:
    return data == b"\xff" * len(data)


def decode(payload: bytes) -> "list[Record]":
    """Raises ValueError if the bytes are not records."""
    records, offset = [], 0
    while offset < len(payload):
        code, offset = _read_number(payload, offset)
        elapsed_ms, offset = _read_number(payload, offset)
        text = ""
        if code < WIRE:
            length, offset = _read_number(payload, offset)
            text = payload[offset : offset + length].decode()
            offset += length
        if code > 0xFFFF or offset > len(payload):
            raise ValueError("a record makes no sense")
        records.append((elapsed_ms, code, text))
    return records


def _number(value: int) -> bytes:
    data = bytearray()
    while value > 0x7F:
        data.append(value & 0x7F | 0x80)
        value >>= 7
    data.append(value)
    return bytes(data)


def _read_number(data: bytes, offset: int) -> "tuple[int, int]":
    value = shift = 0
    while offset < len(data) and shift < 35:
        byte = data[offset]
        offset += 1
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            return value, offset
        shift += 7
    raise ValueError("a record is cut short")
