"""Reads numbers as floats only where no two that differ can become the same float.

That holds if each has the value of its float's shortest spelling. Printing the floats to compare
would cost more than all the rest of reading, so arithmetic proves it for most.
"""

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc

from rapidash._input.csv.strings import Mask, cast_or_none, unpacked

Floats = npt.NDArray[np.float64]

# A float64 tells apart all decimals of this many digits, unless it is near the ends of its range.
_SAFE_DIGITS, _SAFE_SIZE = 15, 1e300
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])
_LOG10_E, _EXPONENT_BITS = 0.4342945, 0x7FF << 52
_ROWS_IN_CACHE = 1 << 14


def floats_or_none(cells: pa.Array) -> pa.Array | None:
    floats = cast_or_none(cells, pa.float64())
    if floats is None or not len(floats):
        return floats
    offsets, data = unpacked(cells)
    values = np.frombuffer(floats.buffers()[1], np.float64, len(floats))
    is_doubtful = np.diff(offsets) > _SAFE_DIGITS
    letters = np.flatnonzero(data > ord("9") if data.max() > ord("9") else [])
    lettered = np.searchsorted(offsets, letters.astype(np.int32), "right") - 1
    sizes = np.abs(values[lettered])
    if np.isnan(sizes).any():
        return None
    is_long = is_doubtful.copy()
    is_long[lettered] = False
    is_doubtful[lettered[(sizes > _SAFE_SIZE) | (sizes < 1 / _SAFE_SIZE)]] = True
    long = np.flatnonzero(is_long)
    for start in range(0, len(long), _ROWS_IN_CACHE):
        rows = long[start : start + _ROWS_IN_CACHE]
        is_doubtful[rows] = ~_are_shortest(values[rows], offsets[rows], offsets[rows + 1], data)
    if not is_doubtful.any():
        return floats
    written, printed = cells.filter(is_doubtful), floats.filter(is_doubtful).cast(pa.string())
    return floats if _digits(written).equals(_digits(printed)) else None


def _digits(numbers: pa.Array) -> pa.Array:
    digits = pc.replace_substring_regex(numbers, r"[eE].*|[^\d]", "")
    return pc.ascii_trim(digits, "0")


@np.errstate(all="ignore")
def _are_shortest(
    values: Floats,
    starts: npt.NDArray[np.int32],
    ends: npt.NDArray[np.int32],
    data: npt.NDArray[np.uint8],
) -> Mask:
    """For cells of digits with a point. False where it cannot tell."""
    sizes = np.abs(values)
    whole_digits = (np.log(np.maximum(sizes, 1).astype(np.float32)) * _LOG10_E).astype(np.int32) + 1
    points = starts + (values < 0) + whole_digits
    places = ends - points - 1
    is_known = (data.take(points, mode="clip") == ord(".")) & (places > 0) & (places < 23)
    # From here on, the unit is the cell's last place. A float reaches halfway to the next.
    scale = _EXACT_POWERS.take(places, mode="clip")
    reach = (sizes.view(np.int64) & _EXPONENT_BITS).view(np.float64) * scale * (1.000001 / 2**53)
    # Where its reach spans several such decimals, the cell must be the nearest of them, and none
    # may end in 0. Dekker's product gives the float's own last digit and the fraction after it.
    close = np.flatnonzero(reach >= 0.5)
    sizes, scale, last = (
        sizes[close],
        scale[close],
        data.take(ends[close] - 1) - np.float64(ord("0")),
    )
    (a, b), (c, d), product = _halves(sizes), _halves(scale), sizes * scale
    whole = product.astype(np.int64)
    off = (a * c - product) + a * d + b * c + b * d + (whole - whole // 10 * 10) - last
    off -= 10 * np.rint(off / 10)
    is_nearest = (np.abs(off) < 0.499) & (product >= 2.0**52)
    is_known[close] &= is_nearest & (5 - np.abs(last + off - 5) > reach[close])
    return np.asarray(is_known)


def _halves(values: Floats) -> tuple[Floats, Floats]:
    spread = values * (2.0**27 + 1)
    high = spread - (spread - values)
    return high, values - high
