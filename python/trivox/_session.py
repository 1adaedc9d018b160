from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._commands import Commands
from ._picture import Picture
from ._volume import Point, StrPath, Volume, read

Backend = Literal["auto", "cpu", "gl"]
View = Literal["all", "active", "axial", "coronal", "sagittal", "3d", "compared", "curved", "section"]


def _word_of(value: object) -> str:
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    return ",".join(repr(float(number)) for number in np.atleast_1d(np.asarray(value, float)))


def _volume_of(source: Volume | StrPath) -> Volume:
    return source if isinstance(source, Volume) else read(source)


class Segment:
    """A named set of voxels, as it was when the session was asked."""

    def __init__(self, segment: _core.Segment) -> None:
        self._segment = segment
        self.name = segment.name()
        self.label = segment.label()

    def mask(self) -> NDArray[np.bool_]:
        """With the shape of its volume."""
        return self._segment.mask()

    def __repr__(self) -> str:
        return f"<trivox.Segment {self.label} {self.name!r}>"


class Session(Commands):
    """What the window holds: series in viewports, with their segments, measurements and registrations.

    Each of the window's commands is a method, such as `set_window(400, 40)`. Most act on the active viewport.
    """

    def __init__(self, source: Volume | StrPath, *more: StrPath, series: str | None = None,
                 protocol: str | None = None, backend: Backend = "auto") -> None:
        """Opens a volume, a scene, or files and folders. With a `protocol`, or "auto", it hangs the latest study."""
        self._session = _core.Session(backend)
        if not isinstance(source, Volume):
            self._session.open_paths([source, *more], series, protocol)
        elif more or series or protocol:
            raise ValueError("a volume is opened by itself")
        else:
            self._session.open_volume(source._series)

    def run(self, command: str, *values: object) -> None:
        """A command by its id, as `trivox-cli commands` lists them."""
        self._session.run(command, [_word_of(value) for value in values])

    @property
    def volume(self) -> Volume:
        """That of the active viewport."""
        return Volume(self._session.active())

    @property
    def volumes(self) -> list[Volume]:
        return [Volume(series) for series in self._session.series()]

    def fuse(self, source: Volume | StrPath) -> Volume:
        """Lays another volume over the one in use, and returns it."""
        return Volume(self._session.join(_volume_of(source)._series, True))

    def compare(self, source: Volume | StrPath) -> Volume:
        """Shows another volume beside it, and returns it. `register()` or `register_deformably()` aligns the two."""
        return Volume(self._session.join(_volume_of(source)._series, False))

    def same_place(self, point: Sequence[float], source: Volume, target: Volume) -> Point:
        """For a point of one of the session's volumes, the same place in another."""
        x, y, z = self._session.same_place(list(point), source._series, target._series)
        return x, y, z

    def add_labels(self, labels: Volume | StrPath | ArrayLike, names: Mapping[int, str] | None = None) -> None:
        """Adds a segment for each value but 0: of a file, a volume, or an array with the shape of `volume`."""
        if isinstance(labels, (str, os.PathLike, Volume)):
            if names:
                raise ValueError("names go with an array; for others, use rename_segment")
            self._session.add_labels(labels._series if isinstance(labels, Volume) else labels)
        else:
            self._session.add_labels(self.volume.with_values(labels, labels=names)._series)

    def add_mask(self, mask: ArrayLike, name: str) -> None:
        """Adds one segment, of the voxels that are true."""
        self.add_labels(np.asarray(mask, bool), {1: name})

    @property
    def segments(self) -> list[Segment]:
        return [Segment(segment) for segment in self._session.segments()]

    def write_segments(self, path: StrPath) -> None:
        """As NIfTI, .seg.nrrd or DICOM, by the name; or into a new "folder/"."""
        self._session.write_segments(path)

    def measure(self, kind: str, *points: Sequence[float], label: str = "") -> dict[str, Any]:
        """Adds a measurement such as "length", "angle" or "sphere", and returns its first row of the table."""
        number = self._session.measure(kind, [list(point) for point in points], label)
        return next(row for row in self.measurements() if row["id"] == number and row["kind"] != "segment")

    def measurements(self) -> list[dict[str, Any]]:
        """The table of measurements and segments, as `trivox-cli measure --json` prints it."""
        return list(json.loads(self._session.table())["measurements"])

    def render(self, view: View = "all", size: tuple[int, int] = (800, 800), *, overlays: bool = False,
               identity: bool = False) -> Picture:
        """A picture of this width and height, at full quality. Overlays name the patient only with `identity`."""
        return self._session.render(view, *size, overlays, identity).view(Picture)

    def save(self, path: StrPath) -> None:
        """A .trivox scene for the window. Volumes from arrays are written beside it."""
        self._session.save(path)

    def _repr_png_(self) -> bytes | None:
        return self.render(overlays=True)._repr_png_()


def open(source: Volume | StrPath, *more: StrPath, series: str | None = None, protocol: str | None = None,
         backend: Backend = "auto") -> Session:
    """The same as `Session`."""
    return Session(source, *more, series=series, protocol=protocol, backend=backend)
