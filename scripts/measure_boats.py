"""Prints the tables of docs/controller.md and docs/fitting.md. Run `python -m scripts.measure_boats`."""

import math

import numpy as np

from tests.simulation.test_fitting import LAGS_AND_LIMITS, fitted, measured
from tests.trials import DRIVES, FLEET, off_by, sail, zig_zag_and_stop

SEEDS = 10


def following() -> None:
    for vessel in FLEET:
        legs = zig_zag_and_stop(vessel)
        expected = sail(vessel, legs)
        for drive in DRIVES:
            cells = []
            for factor in (1, 0.7, 1.3):
                run = sail(vessel, legs, drive, off_by(vessel, factor), noise=1)
                heading = np.sqrt(np.mean((run.heading - expected.heading) ** 2))
                speed = np.sqrt(np.mean((run.speed_mps - expected.speed_mps) ** 2)) / vessel.speed_mps
                cells.append(f"{math.degrees(heading):.1f}°, {speed:.1%}")
            print(f"| {vessel.hull.length_m:.0f} m | `{drive}` | {' | '.join(cells)} |")


def fitting() -> None:
    for vessel in FLEET:
        run = sail(vessel, zig_zag_and_stop(vessel))
        fits = [fitted(measured(run, seed=seed)).figures for seed in range(SEEDS)]
        cells, held = [], 0
        for name in LAGS_AND_LIMITS:
            truth, figures = getattr(vessel, name), [each[name] for each in fits]
            cells.append(f"{max(abs(each.value / truth - 1) for each in figures):.1%}")
            held += sum(each.verdict == "measured" and each.low <= truth <= each.high for each in figures)
        print(f"| {vessel.hull.length_m:.0f} m | {' | '.join(cells)} | {held} of {4 * SEEDS} |")


if __name__ == "__main__":
    following()
    print()
    fitting()
