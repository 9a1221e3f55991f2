"""Whether a source's rate of turn agrees with the compass. Some give it in the wrong unit or direction."""

import math
from collections import deque

from vaarweg.nautical.geometry import wrap

CLEAR_TURN = math.radians(10)  # by the compass, and well above its noise
COMPASS_JUMP = math.radians(30)
WITHIN_S = 20.0
RATE_LASTS_S = 3.0
FITTING_SHARES = 0.3, 3.0  # of the compass's turn. Sensors lag, but a wrong unit makes it 60 times off
VERDICTS_IN_A_ROW = 3  # so that one wild heading decides nothing
MOST_SAMPLES = 500


class TurnCheck:
    """Only a turn of the compass counts, so a frozen compass is never the judge."""

    def __init__(self) -> None:
        self.trusted = True
        self._rate, self._rate_s = 0.0, -math.inf
        self._samples: deque[tuple[float, float, float]] = deque(maxlen=MOST_SAMPLES)  # time, and both turns
        self._against = 0

    def hear_rate(self, time_s: float, radians_per_s: float) -> None:
        self._rate, self._rate_s = radians_per_s, time_s

    def hear_heading(self, time_s: float, heading: float) -> None:
        samples = self._samples
        last_s, by_compass, by_rate = samples[-1] if samples else (time_s, heading, 0.0)
        step = float(wrap(heading - by_compass))
        if max(time_s - self._rate_s, abs(time_s - last_s)) > RATE_LASTS_S or abs(step) > COMPASS_JUMP:
            samples.clear()
        by_compass, by_rate = by_compass + step, by_rate + self._rate * (time_s - last_s)
        samples.append((time_s, by_compass, by_rate))
        while time_s - samples[0][0] > WITHIN_S:
            samples.popleft()
        start = next((each for each in reversed(samples) if abs(by_compass - each[1]) >= CLEAR_TURN), None)
        low, high = FITTING_SHARES
        fits = self.trusted if start is None else low < (by_rate - start[2]) / (by_compass - start[1]) < high
        self._against = 0 if fits == self.trusted else self._against + 1
        if self._against >= VERDICTS_IN_A_ROW:
            self.trusted, self._against = fits, 0
