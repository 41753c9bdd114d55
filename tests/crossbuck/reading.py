"""One train's rows, for the tests that write them in other forms."""

from crossbuck.reading_options import Decimal, Times, reading_options
from crossbuck.recording import read_recording
from tests.conftest import shipped
from tests.stories import TAMPA

HEAD = "time,signal,value\n"
CLEAN = HEAD + "0,1WT,occupied\n27.27,1XT,occupied\n1029.3,1WT,clear\n"
ROWS = [(0, "1WT", "occupied"), (27_270, "1XT", "occupied"), (1_029_300, "1WT", "clear")]


def options(times=None, zone=None, decimal=None, sheet=None, one_means=None):
    return reading_options(
        times and Times(times), zone, decimal and Decimal(decimal), sheet, one_means
    )


def reader(path, signals=None):
    signals = signals or shipped(TAMPA).signals

    def read(content, notes=None, **given):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        recording = read_recording(path, signals, options=options(**given))
        if notes is not None:
            notes += recording.notes
        rows = (signals.rows[code] for code in recording.codes)
        return [(ms, r.signal, r.value) for ms, r in zip(recording.times_ms, rows, strict=True)]

    return read


def dated(*stamps):
    rows = (ROWS[number % 3] for number in range(len(stamps)))
    return HEAD + "".join(f'"{s}",{r[1]},{r[2]}\n' for s, r in zip(stamps, rows, strict=True))
