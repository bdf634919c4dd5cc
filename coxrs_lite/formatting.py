"""Numbers as they are printed in the book's tables, sentences and axes."""

import math

TIMES = "\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}"


def number(value: float, digits: int = 3) -> str:
    """A number to ``digits`` significant digits. Below a million, the whole part is never rounded.

    >>> print(number(-0.012345), number(12345.6), number(2.5e-7), number(float("-inf")))
    −0.0123 12,346 2.5 × 10⁻⁷ −∞
    """
    if math.isnan(value):
        return "undefined"
    large = 10**digits - 0.5 <= abs(value) < 1e6
    return scientific(f"{value:,.0f}" if large else f"{value + 0.0:.{digits}g}")


def scientific(text: str) -> str:
    """A formatted number with a true minus sign, and a power of ten in place of ``e``."""
    if "e" in text:
        mantissa, power = text.split("e")
        raised = str(int(power)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
        text = f"{mantissa}{TIMES}10{raised}"
    return text.replace("-", "−").replace("inf", "∞")
