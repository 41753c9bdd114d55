"""Recordings on their way from the page, and to it."""

import io
import re
import tempfile
from pathlib import Path, PurePath

from ..errors import Refusal, quoted
from ..recording import Recording, read_recording
from ..several_boxes import share_out
from ..site.loader import SHIPPED, Installation
from ..trace import TraceWriter

MOST_UPLOAD_BYTES = 50_000_000
_VIA_REPLAY = " Give that option to crossbuck replay, with --trace FILE, and play the trace here."


class Recordings:
    def __init__(self, whole: Installation, shown: Installation) -> None:
        """`shown` may be one box of `whole`."""
        self._whole, self._shown = whole, shown
        folder = SHIPPED / whole.path.stem
        is_shipped = whole.path.parent == SHIPPED
        self.shipped = {path.stem: path for path in sorted(folder.glob("*.csv")) if is_shipped}

    def read_shipped(self, name: str) -> Recording:
        if name not in self.shipped:
            raise Refusal(f"this site has no recording {quoted(name)}.")
        return self._read(self.shipped[name])

    def read_upload(self, name: str, data: bytes) -> Recording:
        """The page's name for it is used in messages, and never as a path."""
        suffix = PurePath(name).suffix
        with tempfile.TemporaryDirectory(prefix="crossbuck-") as folder:
            path = Path(folder, "upload" + suffix * bool(re.fullmatch(r"\.\w{1,8}", suffix)))
            path.write_bytes(data)
            try:
                return self._read(path)
            except Refusal as error:
                message = str(error).replace(str(path), name)
                raise Refusal(message + _VIA_REPLAY * (" --" in message)) from None

    def as_csv(self, recording: Recording) -> bytes:
        text, signals = io.StringIO(), self._shown.signals
        writer = TraceWriter(text, signals)
        for time_ms, code in zip(recording.times_ms, recording.codes, strict=True):
            writer.add(time_ms, [signals.rows[code]])
        return text.getvalue().encode()

    def _read(self, path: Path) -> Recording:
        return share_out(read_recording(path, self._whole.signals), self._whole, [self._shown])[0]
