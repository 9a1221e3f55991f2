"""Splits a joint bound over single constraints (Boole), and moves it to where it is needed (IRA)."""

import math

import numpy as np

from vaarweg.nautical.geometry import Floats

ITERATIONS = 3
KEPT = 0.5  # of what an idle constraint does not spend, in each iteration: Ono and Williams's alpha
ACTIVE = 0.1  # a constraint that spends this much of its share is active

_SIGMAS = np.linspace(-8.0, 12.0, 4001)
_LOG_TAILS = np.log([math.erfc(sigmas / math.sqrt(2)) / 2 for sigmas in _SIGMAS])


def tail(sigmas: Floats) -> Floats:
    """The chance that a Gaussian error is more than this many standard deviations, to one side."""
    return np.asarray(np.exp(np.interp(sigmas, _SIGMAS, _LOG_TAILS)))


def sigmas_for(chance: Floats) -> Floats:
    """The inverse of `tail`."""
    return np.asarray(np.interp(-np.log(chance), -_LOG_TAILS, _SIGMAS))


def allocate(budget: float, spent: Floats) -> Floats:
    """Shares that add up to the budget, for constraints on which a seed plan spends this.

    An idle constraint always keeps some, because the plan that is chosen may not be the seed.
    """
    shares = np.full(spent.shape, budget / spent.size)
    for _ in range(ITERATIONS):
        active = spent >= ACTIVE * shares
        if not active.any():
            break
        shares = np.where(active, shares, KEPT * shares + (1 - KEPT) * spent)
        shares += active * (budget - shares.sum()) / active.sum()
    return shares
