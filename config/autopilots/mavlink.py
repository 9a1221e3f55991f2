"""A MAVLink link: `[autopilot.mavlink]`, or `[sources.mavlink]` under a source. The two can share one."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, Protocol

from pydantic import Field

from vaarweg.config.documents import Settings

SystemId = Annotated[int, Field(ge=1, le=255, strict=True)]


class MavlinkSettings(Settings):
    system: SystemId = 1  # the boat's
    own_system: SystemId | None = None  # without it we are a part of the boat, and so no ground station
    udp: Literal["listen", "send"] = "listen"


class Linked(Protocol):
    """A source, a lidar or the autopilot."""

    @property
    def kind(self) -> str: ...
    @property
    def url(self) -> str: ...
    @property
    def mavlink(self) -> MavlinkSettings | None: ...


def link_at(url: str, parts: Iterable[Linked | None]) -> MavlinkSettings:
    given = (part.mavlink for part in parts if part and part.url == url)
    return next(filter(None, given), MavlinkSettings())


def with_shared_url(document: object) -> object:
    """A MAVLink autopilot with no address of its own is at the first MAVLink source's."""
    match document:
        case {"autopilot": {"kind": "mavlink"} as autopilot, "sources": [*sources], **rest}:
            for source in sources:
                match source:
                    case {"kind": "mavlink", "url": url}:
                        return {**rest, "sources": sources, "autopilot": {"url": url, **autopilot}}
    return document


def check_links(sources: Sequence[Linked], autopilot: Linked | None, lidars: Sequence[Linked] = ()) -> None:
    """Raises ValueError."""
    parts = {f"sources[{index}]": source for index, source in enumerate(sources)}
    parts |= {f"lidars[{index}]": lidar for index, lidar in enumerate(lidars)}
    if autopilot:
        parts["autopilot"] = autopilot
    urls = {part.url for part in parts.values() if part.kind == "mavlink"}
    for place, part in parts.items():
        if part.kind != "mavlink" and (part.mavlink or part.url in urls):
            raise ValueError(f'{place}.kind: should be "mavlink", as its link is a MAVLink one')
        if part.kind == "mavlink" and part.url.startswith("file:"):
            raise ValueError(f"{place}.url: should start with udp://, tcp:// or serial:// for MAVLink")
        if part.mavlink and part.mavlink != link_at(part.url, parts.values()):
            raise ValueError(f"{place}.mavlink: differs from another table for the same link. Give only one")
