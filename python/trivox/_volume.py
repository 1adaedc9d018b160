from __future__ import annotations

import functools
import json
import os
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._errors import Error

StrPath = str | os.PathLike[str]
Point = tuple[float, float, float]

_LPS_FROM_RAS = np.diag([-1.0, -1.0, 1.0, 1.0])


def _samples_of(values: ArrayLike) -> NDArray[Any]:
    array = np.asarray(values)
    return np.asfortranarray(array, np.uint8 if array.dtype == bool else array.dtype.newbyteorder("="))


class Volume:
    """One frame of a series: its voxels, which never change, and where they lie."""

    def __init__(self, series: _core.Series) -> None:
        """Volumes come from `trivox.read`, `Volume.from_array` and sessions."""
        self._series = series

    @classmethod
    def from_array(cls, values: ArrayLike, affine: ArrayLike, *, space: Literal["lps", "ras"],
                   name: str = "Array", modality: str = "", units: str = "") -> Volume:
        """A copy of `values[i, j, k]`. The affine leads from i, j, k to `space`; that of nibabel is "ras"."""
        matrix = np.asarray(affine, float)
        if space not in ("lps", "ras") or matrix.shape != (4, 4):
            raise ValueError('the affine must be 4 by 4, and its space "lps" or "ras"')
        in_lps = _LPS_FROM_RAS @ matrix if space == "ras" else matrix
        return cls(_core.from_array(_samples_of(values), in_lps.tolist(), name, modality, units))

    def with_values(self, values: ArrayLike, *, name: str = "Array", units: str = "",
                    labels: Mapping[int, str] | None = None) -> Volume:
        """Other values on the same voxels, of the same patient. `labels` names the values of a label map."""
        return Volume(self._series.like(_samples_of(values), name, units, dict(labels or {})))

    @functools.cached_property
    def info(self) -> dict[str, Any]:
        """What `trivox-cli info --json` says of its series."""
        return dict(json.loads(self._series.description()))

    @property
    def units(self) -> str:
        """Of the values; empty when they are unknown."""
        return str(self.info["frame_units"][self._series.frame()])

    @property
    def shape(self) -> tuple[int, ...]:
        return self.stored.shape

    @property
    def stored(self) -> NDArray[Any]:
        """The numbers as they lie in memory, read-only and without a copy. A value is `stored * slope + intercept`."""
        return self._series.stored()

    @property
    def slope(self) -> float:
        return self._series.rescale()[0]

    @property
    def intercept(self) -> float:
        return self._series.rescale()[1]

    def values(self) -> NDArray[Any]:
        """A new array of floats, in `units`. Of a colour volume, it has red, green and blue on a fourth axis."""
        colours = self._series.colours()
        return np.stack(colours, axis=-1).astype(np.float32) if colours else self._series.values()

    @property
    def affine(self) -> NDArray[np.float64]:
        """From i, j, k to LPS millimetres. Uneven slices have none, nor has a file that does not say how it lies."""
        if not self._series.is_placed():
            raise Error("The volume: its file gives no orientation or no voxel size. Give it one with from_array.")
        return np.array(self._series.affine())

    @property
    def affine_ras(self) -> NDArray[np.float64]:
        """The same as nibabel has it."""
        return np.asarray(_LPS_FROM_RAS @ self.affine)

    def lps_of(self, i: float, j: float, k: float) -> Point:
        """Where a voxel's centre lies, also between uneven slices."""
        return self._series.lps_of(i, j, k)

    def regular(self) -> Volume:
        """Itself, or for uneven slices a copy that is interpolated onto a grid."""
        return Volume(self._series.regular())

    def write(self, path: StrPath) -> None:
        """As NIfTI or NRRD, by the name, and without identity."""
        self._series.write(path)

    def __repr__(self) -> str:
        return f"<trivox.Volume {' '.join(filter(None, [self.info['modality'], 'x'.join(map(str, self.shape))]))}>"

    def _repr_png_(self) -> bytes | None:
        from ._session import Session

        return Session(self, backend="cpu").render("active", (400, 400), overlays=True)._repr_png_()


def describe(*paths: StrPath, identity: bool = False) -> list[dict[str, Any]]:
    """The series in some files or folders, from their headers, as `trivox-cli info --json` lists them."""
    return [json.loads(text) for text in _core.describe(list(paths), identity)]


def read(*paths: StrPath, series: str | None = None, frame: int = 0) -> Volume:
    """One frame of the series with this UID, or else of the largest."""
    return Volume(_core.read(list(paths), series, frame))
