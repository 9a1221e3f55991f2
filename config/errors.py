"""The one error that bad input raises."""


class InputError(Exception):
    """Its message names the file, the place and the remedy, and is shown without a traceback."""
