"""The directory of a run, from which the driver resumes.

A unit is deleted only once what replaces it is on the disk. A crash in between leaves both, which
does `boxshave merge` no harm.
"""

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Sequence
from pathlib import Path

from .binary import BoxshaveError, Slice, split


class Store:
    """The open and finished units of one search."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory.absolute()
        self._units = self.directory / "units"

    def prepare(self, binary: str, source: Path, count: int, options: Sequence[str] = ()) -> None:
        """Splits a model or checkpoint, unless the directory holds that search already."""
        job = json.dumps(
            {"sha256": hashlib.sha256(source.read_bytes()).hexdigest(), "options": list(options)}
        )
        if self._units.exists():
            if (self._units / "job.json").read_text() != job:
                raise BoxshaveError(
                    f"{self.directory} holds a search of another model, or with other options"
                )
            return
        draft = self.directory / "units.draft"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(parents=True)
        try:
            units = split(binary, source, count, options, within=draft)
        except BaseException:
            shutil.rmtree(draft, ignore_errors=True)
            raise
        _write(draft / "job.json", job.encode())
        for unit in units:
            _add(draft, unit, "open")
        _sync(draft)
        draft.rename(self._units)

    def open_units(self) -> list[Path]:
        """The units with work left."""
        return sorted(self._units.glob("*.open.ckpt"))

    def finished_units(self) -> list[Path]:
        """The units that need no further slice."""
        return sorted(self._units.glob("*.done.ckpt"))

    def replace(self, unit: Path, result: Slice) -> list[Path]:
        """Puts the result of a slice in place of its unit, and returns the new open units."""
        paths = [_add(self._units, part, "done" if result.is_finished else "open") for part in result.units]
        _sync(self._units)
        unit.unlink()
        return [] if result.is_finished else paths

    def merge_arguments(self) -> list[str | Path]:
        """The arguments with which a binary joins all units, and saves the whole search."""
        return ["merge", self._units, "--checkpoint", self.directory / "merged.ckpt"]


def _add(directory: Path, unit: bytes, state: str) -> Path:
    path = directory / f"{uuid.uuid4().hex}.{state}.ckpt"
    _write(path, unit)
    return path


def _write(path: Path, content: bytes) -> None:
    draft = path.with_suffix(".tmp")
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.rename(path)


def _sync(directory: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(directory, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
