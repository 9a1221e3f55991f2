"""The report of a shadowed voyage, as one page that needs no other file."""

from html import escape
from pathlib import Path
from string import Template

from vaarweg.simulation.shadow.summary_file import Episode, ShadowSummary

LABELS = {"ruling": "Ruling", "advice": "Advice", "alarm": "Alarm", "no_risk": "Passing"}


def page(summary: ShadowSummary) -> str:
    figures = {
        "Under way": f"{summary.hours:.1f} h, {summary.distance_km:.1f} km",
        "Encounters": summary.encounters,
        "Pieces of advice": summary.advice,
        "Alarms": summary.alarms,
    }
    skipped = ", ".join(f"{count} {reason}" for reason, count in summary.skipped.items())
    notes = [*summary.notes, *[f"Skipped in the log: {skipped}."] * bool(skipped)]
    return Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8")).substitute(
        name=escape(summary.name),
        ship=escape(f"{summary.length_m:g} by {summary.beam_m:g} m, under {summary.rules.upper()}"),
        figures="".join(f"<div><dt>{label}<dd>{value}</div>" for label, value in figures.items()),
        notes="".join(f"<li>{escape(note)}" for note in notes),
        episodes="".join(map(_episode, summary.episodes)) or "<p>Vaarweg would have had nothing to say.</p>",
    )


def _episode(episode: Episode) -> str:
    title = "Alarm" if episode.other is None else episode.other + ", moored" * (not episode.is_encounter)
    rows = "".join(
        f'<tr class="{said.kind}"><td>{said.time[11:]}<br><small>{LABELS[said.kind]}</small>'
        f"<td>{escape(said.text)}<td>{escape(said.skipper)}"
        for said in episode.said
    )
    place = f"{episode.said[0].time[:10]} at {episode.lat_deg:.5f}, {episode.lon_deg:.5f}"
    return (
        f"<section><div><h2>{escape(title)} <small>{place}</small></h2>"
        f"<table><tr><th>Time<th>Vaarweg<th>The skipper{rows}</table></div>{episode.sketch}</section>"
    )
