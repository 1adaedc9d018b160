"""Trivox from Python: read, measure, segment, register, hang and render medical volumes.

Places are LPS millimetres, and arrays are indexed [i, j, k]. Trivox is not a certified medical device.
"""

from ._core import version as __version__
from ._errors import DataWarning, Error
from ._picture import Picture
from ._session import Segment, Session, open
from ._volume import Volume, describe, read

__all__ = ["DataWarning", "Error", "Picture", "Segment", "Session", "Volume", "__version__", "describe", "open", "read"]
