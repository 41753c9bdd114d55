"""Reads text files in whatever encoding they were saved, and writes them whole or not at all."""

import io
import os
import re
import secrets
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from .decoding import decoding
from .errors import Refusal


@contextmanager
def reading(path: Path, what: str, most_bytes: int) -> Iterator[TextIO]:
    """Open a text file. Bytes that are not UTF-8 are taken as Windows-1252."""
    with opened(path, what, most_bytes) as raw, as_text(raw, path, what) as file:
        yield file


def read_text(path: Path, what: str, most_bytes: int) -> tuple[str, bool]:
    """A small file's text, and whether it was all Unicode, so that no code page was assumed."""
    with opened(path, what, most_bytes) as raw:
        encoding, errors = decoding(raw, path, what)
        data = raw.read(most_bytes + 1)
    if len(data) > most_bytes:  # a pipe has no size to check
        raise _too_big(path, what, most_bytes)
    text = data.decode(encoding, errors)
    return re.sub(r"\r\n?", "\n", text), text == data.decode(encoding, "replace")


def _too_big(path: Path, what: str, most_bytes: int) -> Refusal:
    return Refusal(f"{path}: a {what} may be {most_bytes // 10**6:,} MB at most. Split it.")


@contextmanager
def opened(path: Path, what: str, most_bytes: int) -> Iterator[io.BufferedReader]:
    try:
        with path.open("rb") as raw:
            if os.fstat(raw.fileno()).st_size > most_bytes:
                raise _too_big(path, what, most_bytes)
            yield raw
    except OSError as error:
        raise Refusal(
            f"{path}: cannot read the {what}: {cause_of(error)}. Check the path."
        ) from None


@contextmanager
def as_text(raw: io.BufferedReader, path: Path, what: str) -> Iterator[TextIO]:
    """Leaves `raw` open."""
    file = io.TextIOWrapper(raw, *decoding(raw, path, what))
    try:
        yield file
    finally:
        file.detach()


@contextmanager
def writing(path: Path, keep: tuple[Path | None, ...] = ()) -> Iterator[TextIO]:
    """Write a file that appears only once it is complete. It may not be one of `keep`."""
    temporary = None
    try:
        if path.exists() and any(p and p.exists() and path.samefile(p) for p in keep):
            raise Refusal(f"{path}: this command reads that file. Choose another name to write to.")
        if path.exists() and not path.is_file():  # a pipe or a terminal cannot be replaced
            with path.open("w", encoding="utf-8", newline="") as file:
                yield file
            return
        target = path.resolve()
        temporary = target.with_name(f".crossbuck-{secrets.token_hex(6)}.part")
        with temporary.open("x", encoding="utf-8", newline="") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Refusal(
            f"{path}: cannot write the file: {cause_of(error)}. Check its folder."
        ) from None
    finally:
        if temporary is not None:
            with suppress(OSError):
                temporary.unlink()


def writing_folder(
    folder: Path, files: Mapping[str, bytes], ours: tuple[str, bytes], keep: Path
) -> None:
    """Overwrites only in a folder that has the file `ours`, with that beginning.

    Nothing is moved into place until everything has been written.
    """
    mark = folder / ours[0]
    try:
        is_ours = mark.is_file() and mark.read_bytes().startswith(ours[1])
        if not is_ours and (taken := [name for name in files if os.path.lexists(folder / name)]):
            raise Refusal(f"{folder}: this would overwrite its {taken[0]}. Choose another folder.")
        if any((folder / name).resolve() == keep.resolve() for name in files):
            raise Refusal(f"{keep}: this command reads that file. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".crossbuck-", dir=folder) as drafts:
            for number, data in enumerate(files.values()):
                Path(drafts, str(number)).write_bytes(data)
            for number, name in enumerate(files):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                Path(drafts, str(number)).replace(folder / name)
    except OSError as error:
        raise Refusal(f"{folder}: cannot write there: {cause_of(error)}. Check it.") from None


def cause_of(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
