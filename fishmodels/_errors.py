"""The one error that reaches users."""


class InputError(ValueError):
    """Bad input. The message is plain text that names the place, the cause and what to do."""
