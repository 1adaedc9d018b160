import os
import pathlib
import tempfile
from typing import Any

import numpy as np

from . import _core


class Picture(np.ndarray[Any, np.dtype[np.uint8]]):
    """An array of rows, columns and red, green and blue bytes. A notebook shows it."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """As PNG, JPEG, TIFF or PPM, by the name."""
        _core.write_picture(self, path)

    def _repr_png_(self) -> bytes | None:
        if self.ndim != 3 or self.shape[2] != 3 or self.size == 0 or self.dtype != np.uint8:
            return None
        with tempfile.TemporaryDirectory() as folder:
            file = pathlib.Path(folder, "picture.png")
            self.save(file)
            return file.read_bytes()
