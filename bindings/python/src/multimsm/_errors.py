"""The library's statuses as exceptions."""

__all__ = [
    "BadArgumentError",
    "BadInputError",
    "Error",
    "FileError",
    "LimitError",
    "MultiMSMWarning",
    "NumericalError",
    "OutOfMemoryError",
    "TooNewError",
]


class MultiMSMWarning(UserWarning):
    """A result that rests on too little data, or input that was not as expected."""


class Error(Exception):
    """A failed call. `status` is the name of its C status."""

    status = "MMSM_INTERNAL"


class BadArgumentError(Error, ValueError):
    """A value out of range, or options that do not fit the data."""

    status = "MMSM_BAD_ARGUMENT"


class BadInputError(Error, ValueError):
    """A file or frame whose content is wrong."""

    status = "MMSM_BAD_INPUT"


class FileError(Error, OSError):
    """A file that cannot be opened, read or written."""

    status = "MMSM_IO_ERROR"


class OutOfMemoryError(Error, MemoryError):
    """The machine had no more memory to give."""

    status = "MMSM_OUT_OF_MEMORY"


class LimitError(Error):
    """Work that would pass the memory limit or a documented size limit."""

    status = "MMSM_LIMIT"


class TooNewError(Error):
    """A stored file, or this package, is from a later release than the library."""

    status = "MMSM_TOO_NEW"


class NumericalError(Error, ArithmeticError):
    """A computation that could not reach its accuracy."""

    status = "MMSM_NUMERICAL"


_BY_STATUS = {kind.status: kind for kind in Error.__subclasses__()}


def error_for(status: str, message: str) -> Error:
    error = _BY_STATUS.get(status, Error)(message)
    error.status = status
    return error
