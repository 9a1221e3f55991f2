"""Cases for the rule sets in a few words, as in "small sail wind_from=port"."""

from vaarweg.config import plugins
from vaarweg.simulation.scenarios.rule_cases import A, B, Case

WORDS = {
    "small": ("size", "small"),
    "sail": ("propulsion", "sail"),
    "muscle": ("propulsion", "muscle"),
    "up": ("direction", "up"),
    "down": ("direction", "down"),
    "secondary": ("fairway", "secondary"),
    "entering": ("manoeuvre", "entering_secondary"),
    "on_side": ("starboard_side", True),
}


def _facts(words):
    return dict(
        WORDS.get(word) or (word.split("=") if "=" in word else (word, True)) for word in words.split()
    )


def _decide(regime, encounter, a, b, context):
    case = Case(regime=regime, encounter=encounter, a=_facts(a), b=_facts(b), context=_facts(context))
    return case, plugins.create(plugins.RULE_SETS, regime, "regime").decide(case.meeting)


def verdict(regime, *facts):
    """As in "a leave_way port 6.04(1)", with "astern" and "inferred" where they hold."""
    case, ruling = _decide(regime, *facts)
    answer = case.answer(ruling)
    words = [answer[key] for key in ("gives_way", "duty", "pass_side", "article")]
    words += ["astern" * (ruling.manner == "stay_astern"), "inferred" * ruling.inferred]
    return " ".join(filter(None, words))


def signals(regime, *facts):
    """For ships a and b, as in "blue SS"."""
    given = _decide(regime, *facts)[1].signals
    return tuple(
        f"{'blue' * given[ship].blue_sign} {given[ship].sound}".strip() if ship in given else ""
        for ship in (A, B)
    )


def rows(table):
    """A line is encounter | ship a | ship b | context | what is expected."""
    lines = [line for line in table.strip().splitlines() if not line.startswith("#")]
    return [tuple(cell.strip() for cell in line.split("|")) for line in lines]
