"""Errors that are shown to the user as one line."""


class ProdsynthError(Exception):
    """A failure that the user can act on."""


class InputError(ProdsynthError):
    """A file that cannot be used. The message names the file, the place and the cause."""
