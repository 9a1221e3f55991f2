"""A campaign as one page that needs no other file."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import quote

from vaarweg.simulation.campaign.figures import PlannerFigures, Report, metres, percent
from vaarweg.simulation.campaign.folder import Identity
from vaarweg.simulation.campaign.scoring import Score

WIDTH, HEIGHT = 900, 200  # of the plot, in its own units
MOST_POINTS = 500
COLOURS = 4


def page(
    report: Report, scores: Mapping[str, Sequence[Score]], report_of: Callable[[Score], str | None]
) -> str:
    """`report_of` gives the place of a run's own report."""
    faulty = sum(bool(score.faults) for each in scores.values() for score in each)
    return Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8")).substitute(
        name=escape(report.set_up.vessel["name"]),
        verdict="bad" if faulty else "good",
        outcome=f"{faulty or 'None'} of {report.runs * len(scores)} runs had a fault.",
        set_up="".join(f"<dt>{key}<dd>{escape(text)}" for key, text in _set_up(report, report.set_up)),
        figures=_table(report.table()),
        remarks="".join(f'<p class="bad">{escape(each)}</p>' for each in report.remarks()),
        runs="".join(_runs(scores, report_of)),
        confidence=f"{report.confidence:.0%}",
        plot="".join(_plot(scores)),
        planners="".join(_planner(name, figures) for name, figures in report.planners.items()),
    )


def _set_up(report: Report, set_up: Identity) -> Iterator[tuple[str, str]]:
    size = "{length_m:g} by {beam_m:g} m, at {speed_mps:g} m/s".format_map(set_up.vessel)
    yield "Vessel", size if set_up.scale == 1 else f"A 1:{set_up.scale:g} model of {size}"
    yield (
        "Waterway",
        f"{'Generated' if set_up.waterway == 'generated' else 'Own route'}, under {set_up.rules}",
    )
    yield "Seeds", f"{report.first_seed} to {report.first_seed + report.runs - 1}"
    for label, text in (
        ("Hull", "{hull}"),
        ("GNSS", "{gnss}"),
        ("Cross wind", "{wind_mps:g} m/s"),
        ("Model error", "{model_error:.0%}"),
        ("Link", "{link_loss:.0%} lost, {link_delay_s:g} s late, down for {outage_s:g} s"),
        ("Rule breakers", "{rule_breakers:.0%} of the other ships"),
    ):
        yield label, text.format_map(set_up.conditions)
    yield "Software", set_up.software


def _table(rows: Sequence[Sequence[str]]) -> str:
    def cells(tag: str, texts: Iterable[str]) -> str:
        return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)

    body = "".join(f"<tr>{cells('th', row[:1])}{cells('td', row[1:])}</tr>" for row in rows[1:])
    return f'<div class="wide"><table><tr>{cells("th", rows[0])}</tr>{body}</table></div>'


def _planner(name: str, figures: PlannerFigures) -> str:
    labels = "Clean", "Rules kept", "Least clearance", "Mean delay"
    kinds = {kind: dict(each.rows()) for kind, each in figures.by_kind.items()}
    rows = [[kind.title(), *(each[label] for label in labels)] for kind, each in kinds.items()]
    table = _table([["", *labels], *rows])
    worst = "".join(
        f"<li><b>{_link(f'{run.kind.title()} {run.seed}', run.report)}</b>: "
        f"clearance {metres(run.clearance_m)}, delay {percent(run.delay)}. "
        f'<span class="bad">{escape(" ".join(run.faults))}</span> {escape(" ".join(run.breaches))}'
        f"<code>{escape(run.command)}</code></li>"
        for run in figures.worst
    )
    return f"<h2>Planner {escape(name)}</h2>{table}<h3>The worst runs</h3><ol>{worst}</ol>"


def _link(text: str, place: str | None) -> str:
    return f'<a href="{quote(place)}">{escape(text)}</a>' if place else escape(text)


def _runs(scores: Mapping[str, Sequence[Score]], report_of: Callable[[Score], str | None]) -> Iterator[str]:
    """A row for each seed, so that planners can be compared on one encounter."""
    yield "<tr><th>" + "".join(f"<th>{escape(name)}" for name in scores)
    for row in zip(*scores.values(), strict=True):
        yield f"<tr><th>{row[0].kind.title()} {row[0].seed}"
        for run in row:
            outcome = "Error" if run.errors else "Fault" if run.faults else "Clean"
            link = _link(f"{outcome}, {metres(run.clearance_m)}, {percent(run.delay)}", report_of(run))
            yield f'<td class="bad">{link}' if run.faults else f"<td>{link}"


def _plot(scores: Mapping[str, Sequence[Score]]) -> Iterator[str]:
    """For each clearance, the share of the runs that came at least that near."""
    gaps = {
        name: sorted(each.clearance_m for each in runs if each.clearance_m is not None)
        for name, runs in scores.items()
    }
    most_m = max((each[-1] for each in gaps.values() if each), default=0.0) or 1.0
    yield f'<svg viewBox="-50 -12 {WIDTH + 85} {HEIGHT + 40}" role="img" aria-label="Clearance of the runs">'
    for share in (0.0, 0.25, 0.5, 0.75, 1.0):
        x, y = share * WIDTH, (1 - share) * HEIGHT
        yield f'<path class="grid" d="M0,{y}H{WIDTH}M{x},0V{HEIGHT}"/>'
        yield f'<text x="-26" y="{y + 4}">{share:.0%}</text>'
        yield f'<text x="{x}" y="{HEIGHT + 20}">{metres(share * most_m)}</text>'
    for k, (name, gaps_m) in enumerate(gaps.items()):
        steps, runs = list(enumerate(gaps_m, start=1))[:: 1 + len(gaps_m) // MOST_POINTS], len(gaps_m)
        line = "".join(f"H{WIDTH * gap_m / most_m:.1f}V{HEIGHT * (1 - n / runs):.1f}" for n, gap_m in steps)
        yield f'<g class="planner-{k % COLOURS}"><path d="M0,{HEIGHT}{line}"/>'
        yield f'<text x="{0.875 * WIDTH}" y="{HEIGHT - 12 - 18 * k}">{escape(name)}</text></g>'
    yield "</svg>"
