"""The work of `vaarweg init --detect`: listen, say what is heard, and make a configuration of it."""

import asyncio
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import urlsplit

from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.profiles.starter import Profile, detected_config
from vaarweg.config.settings import Origin
from vaarweg.interfaces.detection.heard import HEADING, MAGNETIC, POSITION, VARIATION, Detected
from vaarweg.interfaces.detection.listening import SIGNALK_SCHEMES, address_of, listen_at
from vaarweg.interfaces.signalk.token import token_in
from vaarweg.terminal import fail, say

MOST_SOURCES, MOST_NAMED = 16, 15


def config_from(
    addresses: Sequence[str],
    seconds: float,
    token_file: Path | None,
    near: Origin | None,
    profile: Profile,
    given: Mapping[str, object],
) -> str:
    """`given` outranks what the sources say of the vessel. Raises InputError."""
    urls = list(dict.fromkeys(map(address_of, addresses)))
    if len(urls) > MOST_SOURCES:
        raise InputError(f"--detect: give at most {MOST_SOURCES} addresses.")
    if token_file:
        if sum(urlsplit(url).scheme in SIGNALK_SCHEMES for url in urls) != 1:
            raise InputError("--token-file: is for one Signal K server. Give --detect http://HOST:PORT once.")
        token_in(token_file)
    detected_config(profile, given, Origin(lat=0, lon=0), [])  # so that a wrong option costs no wait
    say(f"Listening for {seconds:g} s. A serial port with no baud rate takes longer.")

    async def listen() -> list[Detected]:
        return await asyncio.gather(*(listen_at(url, seconds, token_file) for url in urls))

    heard = asyncio.run(listen())
    for each in heard:
        say(*_described(each))
    if not (found := sorted((each for each in heard if each.kind), key=lambda each: -each.gives[POSITION])):
        fail("No source was recognised, so nothing is written. Check the addresses, or give more --seconds.")
    if place := found[0].place:
        near = validate({"lat": round(place[1], 4), "lon": round(place[0], 4)}, Origin, "the position heard")
    if near is None:
        fail("No position was heard, so nothing is written. Wait for a fix, or give --near LAT,LON.")
    vessel: dict[str, object] = {}
    for each in reversed(found):
        vessel |= _usable(each, profile, near)
    vessel |= given
    say(*_to_check(found, vessel, profile))
    return detected_config(profile, vessel, near, _tables(found))


def _described(found: Detected) -> list[str]:
    def rates(counts: Counter[str]) -> str:
        named = [f"{what} {count / found.seconds:.1f} Hz" for what, count in counts.most_common(MOST_NAMED)]
        return ", ".join(named + [f"and {len(counts) - MOST_NAMED} more"] * (len(counts) > MOST_NAMED))

    rows = {
        "Hears": rates(found.messages),
        "Gives": rates(found.gives),
        "AIS": f"{len(found.ships)} ship{'s' * (len(found.ships) > 1)}" * bool(found.ships),
        "Skipped": ", ".join(f"{count} {reason}" for reason, count in found.skipped.items()),
        "Note": " ".join(found.notes),
    }
    return [f"{found.url}: {found.title}", *(f"  {label:8} {text}" for label, text in rows.items() if text)]


def _usable(found: Detected, profile: Profile, origin: Origin) -> dict[str, object]:
    """A server may hold any nonsense about the ship, which must not keep the rest from being used."""
    usable: dict[str, object] = {}
    for key, value in found.vessel.items():
        try:
            detected_config(profile, usable | {key: value}, origin, [])
            usable[key] = value
        except InputError as error:
            say(f"Not used from {found.url}: {error}")
    return usable


def _to_check(found: Sequence[Detected], vessel: Mapping[str, object], profile: Profile) -> list[str]:
    gives = sum((each.gives for each in found), Counter[str]())
    only_magnetic = gives[MAGNETIC] and not (gives[HEADING] or gives[VARIATION])
    checks = {
        "Set vessel.mmsi if the ship has a transponder, or it may be taken for another ship.": (
            "mmsi" not in vessel
        ),
        f"Check the vessel's size: it was not heard, so it is taken from the profile {profile}.": not (
            {"length_m", "beam_m"} <= vessel.keys()
        ),
        "Set vessel.variation_deg: the compass is magnetic, and no variation was heard.": only_magnetic,
        "No heading was heard, so there is advice only under way.": not (gives[HEADING] or gives[MAGNETIC]),
        "No other ship was heard. Without AIS, radar or a lidar, Vaarweg sees none.": not (
            gives["radar targets"] or any(each.ships for each in found)
        ),
    }
    return [text for text, holds in checks.items() if holds]


def _tables(found: Sequence[Detected]) -> list[dict[str, object]]:
    tables, seen = list[dict[str, object]](), Counter[str]()
    for each in found:
        seen[kind := str(each.kind)] += 1
        name = kind if seen[kind] == 1 else f"{kind}-{seen[kind]}"
        tables.append(
            {"name": name, "kind": kind, "url": each.url} | ({kind: each.table} if each.table else {})
        )
    return tables
