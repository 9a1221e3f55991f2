"""`vaarweg fit`."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from vaarweg.simulation.fitting.fit import LESS_IS_BETTER, Figure, Fit, Residual, fit_profile
from vaarweg.simulation.fitting.sources import read_trial
from vaarweg.terminal import AsJson


def fit(
    record: Annotated[Path, typer.Argument(help="A recording or its folder, a timed NMEA log, or a CSV.")],
    as_json: AsJson = False,
    from_s: Annotated[float, typer.Option("--from", min=0, help="Seconds into the record.")] = 0.0,
    to_s: Annotated[float | None, typer.Option("--to", min=0, help="Seconds into the record.")] = None,
) -> None:
    """Fit a vessel's profile to a zig-zag and a stop."""
    result = fit_profile(read_trial(record, (from_s, math.inf if to_s is None else to_s)))
    typer.echo(result.model_dump_json(indent=2) if as_json else "\n".join(_as_toml(result)))
    ignored = any(each and not each.followed for each in (result.heading_deg, result.speed_mps))
    if ignored or all(figure.value is None for figure in result.figures.values()):
        raise typer.Exit(1)


def _as_toml(result: Fit) -> Iterator[str]:
    yield f"# For [vessel] in ship.toml, from {result.samples} samples in {result.duration_s:.0f} s."
    yield f"# Heading: {_quality(result.heading_deg, 'deg')}"
    yield f"# Speed: {_quality(result.speed_mps, 'm/s')}"
    for name, figure in result.figures.items():
        yield _line(name, figure)


def _quality(residual: Residual | None, unit: str) -> str:
    if residual is None:
        return "not fitted, because the orders are unknown or change too little."
    misses = f"off by {residual.rms:.2f} {unit} rms and {residual.worst:.2f} at worst"
    if not residual.followed:
        return f"{misses}. The ship did not follow these orders, so the fit is not used."
    return f"{misses}; the model explains {residual.explained:.1%} of the variance."


def _line(name: str, figure: Figure) -> str:
    if figure.value is None:
        return f"# {name} is not shown: {figure.advice}"
    if figure.verdict == "measured":
        return f"{name} = {figure.value}  # measured: {figure.low} to {figure.high}"
    side = "most" if name in LESS_IS_BETTER else "least"
    return f"{name} = {figure.value}  # only a bound, at {side} this: {figure.advice}"
