"""The blue sign and the horn, as two contacts of a relay."""

from typing import Protocol


class Relay(Protocol):
    @property
    def fault(self) -> str | None:
        """None while it can be reached."""

    async def run(self) -> None:
        """Keep the connection up until cancelled. This alone switches nothing."""

    def switch(self, blue_sign: bool, horn: bool) -> None:
        """Called five times a second and at each change. It must not wait."""
