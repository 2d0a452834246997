"""The package's exceptions and warnings."""

import inspect
import warnings


class Error(Exception):
    """The base of this package's exceptions."""


class ModelError(Error, ValueError):
    """A model, a sample or a file was refused."""


class OptionError(Error, ValueError):
    """An option has a value that cannot be used."""


class VerificationError(Error):
    """The checker rejected a log."""


class ModelWarning(UserWarning):
    """A model was read or written in a way that its owner should know of."""


def warn(message: str) -> None:
    """Warns at the first line outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    warnings.warn(message, ModelWarning, stacklevel=level)
