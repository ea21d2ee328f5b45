"""Decimal text to the nearest double, whatever the locale.

A number is w × 10^e. If w ≤ 2^53 and |e| ≤ 22, both factors are doubles and one multiplication
or division rounds correctly (Clinger's fast path). A longer w, as in the 17 digits that most
writers print, is divided in twice the precision. Whatever is left goes to Python's float.
"""

from libc.math cimport INFINITY, NAN, fma, isnan
from libc.stdint cimport int64_t, uint64_t

from ._text cimport Position, Word, is_digit, spells, text_of

cdef enum:
    EXACT_POWER = 22  # 10^22 is the last power of ten that a double holds.
    MAX_DIGITS = 19  # So many fit in 64 bits.
    HUGE_EXPONENT = 100000  # Counting stops here, long before an overflow.

cdef uint64_t EXACT_INTEGER = 1ULL << 53
# Far above the relative error of the long division, 2^-103, and far below half a unit, 2^-54.
cdef double MARGIN = 2.0 ** -90
cdef double[EXACT_POWER + 1] POWERS = [float(10 ** k) for k in map(int, range(EXACT_POWER + 1))]


cdef inline double long_quotient(uint64_t w, double power) noexcept:
    """w / power, or NaN if that lies too near the midpoint of two doubles to be rounded here."""
    cdef double high = <double>w
    cdef double low = <double><int64_t>(w - <uint64_t>high)
    cdef double head = high / power
    cdef double tail = (fma(-head, power, high) + low) / power
    cdef double above = head + (tail + MARGIN * head)
    return above if above == head + (tail - MARGIN * head) else NAN


cdef inline double scaled(uint64_t w, int64_t e) noexcept:
    """w × 10^e correctly rounded, or NaN if no fast path applies."""
    if not -EXACT_POWER <= e <= EXACT_POWER:
        return NAN
    if w <= EXACT_INTEGER:
        return <int64_t>w * POWERS[e] if e >= 0 else <int64_t>w / POWERS[-e]
    return long_quotient(w, POWERS[-e]) if e <= 0 else NAN


cdef inline Position scan_exponent(Position letter, int64_t* exponent) noexcept:
    """The end of the signed digits after a letter, or the letter's position if there are none."""
    cdef Position at = letter + 1 + (letter[1] == c'+' or letter[1] == c'-')
    cdef int64_t size = 0
    if not is_digit(at[0]):
        return letter
    while is_digit(at[0]):
        size = min(10 * size + (at[0] - c'0'), HUGE_EXPONENT)
        at += 1
    exponent[0] = -size if letter[1] == c'-' else size
    return at


cdef Position scan_number(Position start, bint fortran, double* value) except NULL:
    """Read the longest unsigned number, and return its end: `start` if there is none.

    With `fortran`, D marks an exponent as E does.
    """
    cdef Position at = start
    cdef uint64_t w = 0
    cdef int64_t digits = 0, decimals = 0, exponent = 0
    while is_digit(at[0]):
        digits += digits > 0 or at[0] != c'0'
        w = 10 * w + (at[0] - c'0')
        at += 1
    if at[0] == c'.' and (at > start or is_digit(at[1])):
        at += 1
        while is_digit(at[0]):
            digits += digits > 0 or at[0] != c'0'
            w = 10 * w + (at[0] - c'0')
            decimals += 1
            at += 1
    if at == start:
        return start
    if at[0] | 32 == c'e' or (fortran and at[0] | 32 == c'd'):
        at = scan_exponent(at, &exponent)
    value[0] = NAN
    if digits <= MAX_DIGITS and decimals < HUGE_EXPONENT // 2:
        value[0] = scaled(w, exponent - decimals)
    if isnan(value[0]):
        value[0] = float(text_of(Word(start, at - start)).lower().replace("d", "e"))
    return at


cdef bint is_infinity(Word word) noexcept:
    return spells(word, "inf") or spells(word, "infinity")


cdef bint parse_number(Word word, double* value) except -1:
    """Whether the whole word is a number or an infinity, with or without a sign."""
    cdef bint negative = word.start[0] == c'-'
    if negative or word.start[0] == c'+':
        word = Word(word.start + 1, word.size - 1)
    if word.size <= 0:
        return False
    if scan_number(word.start, True, value) != word.start + word.size:
        if not is_infinity(word):
            return False
        value[0] = INFINITY
    if negative:
        value[0] = 0.0 - value[0]
    return True


def number(str text):
    """The value of an MPS number, or None if the text is not one."""
    cdef bytes encoded = text.encode()
    cdef double value = 0
    return value if parse_number(Word(encoded, len(encoded)), &value) else None
