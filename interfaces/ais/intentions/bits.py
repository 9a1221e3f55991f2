"""Fields of bits, as text of 0s and 1s, and the six-bit characters that carry them in a sentence."""

import math

_ALPHABET = "".join(chr(48 + value + 8 * (value >= 40)) for value in range(64))
_DIGIT_BITS = 10  # three significant digits


def unsigned(value: int, width: int) -> str:
    if not 0 <= value < 2**width:
        raise ValueError(f"{value} does not fit in {width} bits")
    return f"{value:0{width}b}"


def flags(*values: bool) -> str:
    return "".join("1" if value else "0" for value in values)


def signed(value: int, width: int) -> str:
    """Offset by half the range."""
    return unsigned(value + 2 ** (width - 1), width)


def decimal(value: float, least_power: int, power_width: int) -> str:
    """Three digits and a power of ten. Rounded up, so that a hull never shrinks."""
    power = max(least_power, math.floor(math.log10(value)) - 2)
    digits = max(1, math.ceil(value / 10.0**power - 1e-9))
    return unsigned(digits, _DIGIT_BITS) + unsigned(power - least_power, power_width)


class BitReader:
    def __init__(self, bits: str) -> None:
        self._bits, self._at = bits, 0

    def unsigned(self, width: int) -> int:
        self._at += width
        return int(self._bits[self._at - width : self._at], 2)

    def flag(self) -> bool:
        return bool(self.unsigned(1))

    def signed(self, width: int) -> int:
        return self.unsigned(width) - (1 << width - 1)

    def decimal(self, least_power: int, power_width: int) -> float:
        return float(f"{self.unsigned(_DIGIT_BITS)}e{self.unsigned(power_width) + least_power}")


def armoured(bits: str) -> tuple[str, int]:
    """The characters, and the number of bits that fill out the last."""
    fill = -len(bits) % 6
    bits += "0" * fill
    return "".join(_ALPHABET[int(bits[at : at + 6], 2)] for at in range(0, len(bits), 6)), fill


def unarmoured(characters: str) -> str:
    """Raises ValueError for a character that is not of the alphabet."""
    return "".join(f"{_ALPHABET.index(character):06b}" for character in characters)
