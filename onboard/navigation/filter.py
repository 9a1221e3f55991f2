"""A Kalman filter for a value and its rate of change, which learns how noisy its sensor is."""

import math

from vaarweg.nautical.geometry import Point

UNKNOWN = 1e8  # the variance of what has not been measured
NOISE_MEMORY = 20  # measurements


def as_vector(point: Point) -> complex:
    """North is real and east imaginary, so that a vector's phase is its direction."""
    return complex(point.north_m, point.east_m)


def as_point(vector: complex) -> Point:
    return Point(vector.imag, vector.real)


class Smoother:
    """A complex value is a vector, whose two parts share one covariance."""

    def __init__(self, time_s: float, agility: float, noise: float) -> None:
        """`agility` is how much the rate may change in a second, and `noise` a first guess at the error."""
        self.time_s = time_s
        self.value = self.rate = 0j
        self._agility = agility
        self._value_variance, self._covariance, self._rate_variance = UNKNOWN, 0.0, UNKNOWN
        self._noise_variance, self._least_noise_variance = noise**2, (noise / 50) ** 2
        self._samples = 0
        self._last_residual: complex | None = None

    @property
    def knows_rate(self) -> bool:
        return self._rate_variance < UNKNOWN / 1e5

    @property
    def spread(self) -> float:
        """The standard deviation of the next measurement about the estimate."""
        return math.sqrt(self._value_variance + self._noise_variance)

    @property
    def error(self) -> float:
        """The standard deviation of the estimate."""
        return math.sqrt(self._value_variance)

    @property
    def rate_error(self) -> float:
        return math.sqrt(self._rate_variance)

    @property
    def noise(self) -> float:
        """Of the sensor, as it has been learnt."""
        return math.sqrt(self._noise_variance)

    def at(self, time_s: float) -> complex:
        return self.value + self.rate * (time_s - self.time_s)

    def advance(self, time_s: float) -> None:
        step_s = max(0.0, time_s - self.time_s)
        wander = self._agility**2 * step_s
        self.value, self.time_s = self.value + self.rate * step_s, self.time_s + step_s
        self._value_variance += step_s * (2 * self._covariance + step_s * (self._rate_variance + wander / 3))
        self._covariance += step_s * (self._rate_variance + wander / 2)
        self._rate_variance += wander

    def restart_at(self, value: complex) -> None:
        """The value has jumped, which says nothing about its rate."""
        self.value, self._last_residual = value, 0j
        self._value_variance, self._covariance = self._noise_variance, 0.0

    def measure(self, value: complex) -> None:
        surprise = value - self.value
        if self._last_residual is not None and self.knows_rate:
            # Noise is what changes from one measurement to the next. A steady lag is not noise.
            self._samples = min(self._samples + 1, NOISE_MEMORY)
            sample = max(abs(surprise - self._last_residual) ** 2 / 2, self._least_noise_variance)
            self._noise_variance += (sample - self._noise_variance) / (self._samples + 1)
        total = self._value_variance + self._noise_variance
        self.value += surprise * self._value_variance / total
        self.rate += surprise * self._covariance / total
        self._rate_variance = max(0.0, self._rate_variance - self._covariance**2 / total)
        self._covariance *= self._noise_variance / total
        self._value_variance *= self._noise_variance / total
        self._last_residual = value - self.value

    def measure_rate(self, rate: complex, noise: float) -> None:
        surprise, total = rate - self.rate, self._rate_variance + noise**2
        self.value += surprise * self._covariance / total
        self.rate += surprise * self._rate_variance / total
        self._value_variance = max(0.0, self._value_variance - self._covariance**2 / total)
        self._covariance *= noise**2 / total
        self._rate_variance *= noise**2 / total
