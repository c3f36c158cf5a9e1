"""The one error that users see."""


class InputError(Exception):
    """Something the user gave is wrong. The message names the file, the place, the cause and the mend."""
