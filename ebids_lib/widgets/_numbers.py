"""Numbers as a reader would write them."""

import numpy as np

DIGITS = 3


def readable(value: float) -> str:
    """About three significant digits, and never an exponent: 10,000 or 31.6 or 0.0001."""
    if abs(value) >= 10 ** (DIGITS - 1):
        return f"{value:,.0f}"
    return np.format_float_positional(value, DIGITS, unique=False, fractional=False, trim="-")


def signed(value: float, decimals: int = 1) -> str:
    """With so many decimals and a true minus sign, which a zero never has."""
    return f"{value:z,.{decimals}f}".replace("-", "−")
