"""Encounters written down as facts, one JSON object a line. docs/law.md has the vocabulary."""

import json
import re
from typing import Annotated, Any, BinaryIO, Literal

from pydantic import Field, model_validator

from vaarweg.config import plugins
from vaarweg.config.documents import MAX_BYTES, Settings, validate
from vaarweg.config.errors import InputError
from vaarweg.config.syntax import unique_keys
from vaarweg.config.text import encoding_of
from vaarweg.nautical.duties import Approach, Manner, Side
from vaarweg.nautical.particulars import Hampered, Propulsion
from vaarweg.nautical.waters import Waters
from vaarweg.traffic_rules.ruling import Encounter, Manoeuvre, Party, Ruling, Stream

MAX_LINE = 10_000
A, B = 1, 2  # stand in for the two ships' MMSIs
ANSWER_KEYS = {"gives_way", "pass_side", "duty", "article", "reason", "inferred", "basis", "row"}
OF_THE_WATERS = {"km", "ijssel_maas", "no_overtaking", "no_convoy_overtaking", "signs_regulate", "options"}
Metres = Annotated[float, Field(ge=0, le=1000)]


class Facts(Settings):
    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, given: Any) -> Any:
        if isinstance(given, dict):
            return {key: value for key, value in given.items() if value is not None}
        return given


class CaseShip(Facts):
    size: Literal["small", "large"] = "large"
    propulsion: Propulsion = Propulsion.MOTOR
    direction: Stream | None = None
    fairway: Literal["main", "secondary"] = "main"
    manoeuvre: Manoeuvre | None = None
    turns_to: Side | None = None
    other_on: Side | None = None
    wind_from: Side | None = None
    hampered: Hampered | None = None
    starboard_side: bool = False
    ferry: bool = False
    fast: bool = False
    oversize: bool = False
    convoy: bool = False
    blue_sign: bool = False
    may_request: bool = False
    in_narrows: bool = False
    obstacle_starboard: bool = False
    tacking: bool = False
    windward: bool = False
    length_m: Metres = 0.0
    beam_m: Metres = 0.0

    def party(self, mmsi: int, other: "CaseShip", doing: str | None = None) -> Party:
        manoeuvre = Manoeuvre(doing) if doing in ("turning", "departing") else self.manoeuvre
        if manoeuvre is None and (self.fairway, other.fairway) == ("secondary", "main"):
            manoeuvre = Manoeuvre.LEAVING_SECONDARY
        return Party(
            mmsi,
            small=self.size == "small",
            follows_starboard_side=self.starboard_side,
            overtaking=doing == "overtaking",
            manoeuvre=manoeuvre,
            **self.model_dump(exclude={"size", "starboard_side", "fairway", "manoeuvre"}),
        )


class Context(Facts):
    km: Annotated[float, Field(ge=0, le=10_000)] | None = None
    ijssel_maas: bool = False
    no_overtaking: bool = False
    no_convoy_overtaking: bool = False
    signs_regulate: bool = False
    options: dict[str, str | float | bool] = Field(default_factory=dict)
    narrows: bool = False
    current: bool = False
    open_water: bool = False
    poor_visibility: bool = False
    sign_b9: bool = False
    lateral_marks: bool = False


class Case(Facts):
    version: Literal[1] = 1
    id: Any = None  # the user's own, and only echoed
    regime: str
    encounter: Literal["head_on", "crossing", "overtaking", "turning", "departing"]
    a: CaseShip
    b: CaseShip
    context: Context = Context()

    @model_validator(mode="after")
    def _id_is_plain(self) -> "Case":
        if not isinstance(self.id, str | int | None):
            raise ValueError("id: should be text or a whole number")
        return self

    @property
    def meeting(self) -> Encounter:
        manoeuvring = self.encounter in ("turning", "departing")
        return Encounter(
            Approach.CROSSING if manoeuvring else Approach(self.encounter),
            self.a.party(A, self.b, doing=self.encounter),
            self.b.party(B, self.a),
            Waters(self.regime, **self.context.model_dump(include=OF_THE_WATERS)),
            **self.context.model_dump(exclude=OF_THE_WATERS),
        )

    def answer(self, ruling: Ruling) -> dict[str, object]:
        if ruling.gives_way not in (A, B, None):
            raise ValueError(f"it makes {ruling.gives_way!r} give way, which is neither ship's MMSI")
        manner = Manner(ruling.manner)
        if ruling.gives_way is None:
            gives_way, duty = "both", "mutual"
        elif manner is Manner.COOPERATE:
            gives_way, duty = "both", "cooperate"
        else:
            gives_way = "a" if ruling.gives_way == A else "b"
            duty = "leave_way" if manner is Manner.LEAVE_WAY else "give_way"
        return {
            "id": self.id,
            "gives_way": gives_way,
            "pass_side": ruling.pass_side and Side(ruling.pass_side),
            "duty": duty,
            "article": str(ruling.article),
            "reason": str(ruling.reason),
            "inferred": bool(ruling.inferred),
        }


def read_cases(file: BinaryIO, name: str) -> list[Case]:
    """All of them or none, so that a bad line leaves no half answer."""
    data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(f"{name}: is larger than the limit of {MAX_BYTES // 1_000_000} MB. Split it.")
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name}: line {line} is not UTF-8. Save the file as UTF-8.") from None
    cases: list[Case] = []
    regimes: set[str] = set()
    for number, line_text in enumerate(re.split(r"\r\n?|\n", text), 1):
        if line_text.strip():
            cases.append(case := _case(line_text, place := f"{name}: line {number}"))
            if case.regime not in regimes:
                plugins.require(plugins.RULE_SETS, case.regime, f"{place}: regime")
                regimes.add(case.regime)
    if not cases:
        raise InputError(f"{name}: holds no cases. Write one JSON object on each line.")
    return cases


def _case(line: str, place: str) -> Case:
    remedy = "Write one JSON object on each line."
    if len(line) > MAX_LINE:
        raise InputError(f"{place}: is longer than the limit of {MAX_LINE} characters. {remedy}")
    try:
        document = json.loads(line, object_pairs_hook=unique_keys)
    except RecursionError:
        raise InputError(f"{place}: is nested too deeply. {remedy}") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{place}, column {error.colno}: is not JSON: {error.msg}. {remedy}") from None
    except ValueError as error:
        raise InputError(f"{place}: {error}.") from None
    if not isinstance(document, dict):
        raise InputError(f"{place}: is not an object. {remedy}")
    return validate({key: document[key] for key in document if key not in ANSWER_KEYS}, Case, place)
