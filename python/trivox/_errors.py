import inspect
import warnings


class Error(Exception):
    """A file that cannot be used, or a step that is not possible. It names the cause, and what to do."""


class DataWarning(UserWarning):
    """What the window would show in its banner."""


def warn(text: str) -> None:
    """Blames the first caller outside this package, so that Python shows it once for each line of a script."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, DataWarning, stacklevel=level)
