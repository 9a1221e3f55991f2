"""A quick `dataclasses.replace`, for the values that every cycle copies."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # so that mypy checks the names and types of the changes
    from dataclasses import replace as changed
else:

    def changed(value, /, **changes):
        """Only for a class that works nothing out from its fields: no `__post_init__` or cached property."""
        copy = object.__new__(type(value))
        vars(copy).update(vars(value), **changes)
        return copy


__all__ = ["changed"]
