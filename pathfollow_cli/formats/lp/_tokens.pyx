"""The tokens of a CPLEX LP file.

`token` is the current one. The cursor already rests on the first character of the next, or on a
NUL at the end of the file, and the grammar looks no further ahead than the end of that line.
"""

cimport cython

from ..text._numbers cimport scan_number
from ..text._text cimport Cursor, Position, Word, is_digit, is_space, spells, text_of
from ._relations cimport AT_LEAST, AT_MOST, EQUAL

from ..text.messages import Fault, Problem, not_a_number

cdef enum:
    # How far to look for a closing bracket: the longest name that CPLEX allows.
    BRACKET_REACH = 255

cdef enum Role:
    ENDS_NAME
    IN_NAME
    OPENS_INDEX

cdef Position NOTHING = b""
cdef unsigned char[256] ROLES = [
    ENDS_NAME if c in b"\0\t\n\v\f\r +-*^<>=:\\" else OPENS_INDEX if c in b"[(" else IN_NAME
    for c in bytes(range(256))
]


cdef inline Position index_end(Position opener) noexcept:
    """The end of an index such as [a-b] or (-1), or the next position if it is never closed."""
    cdef unsigned char closer = c']' if opener[0] == c'[' else c')'
    cdef Position at = opener + 1
    while at[0] != closer:
        if is_space(at[0]) or at[0] in b"\\<>=" or at - opener > BRACKET_REACH:
            return opener + 1
        at += 1
    return at + 1


cdef inline Position name_end(Position start) noexcept:
    cdef Position at = start + 1
    while True:
        while ROLES[at[0]] == IN_NAME:
            at += 1
        if ROLES[at[0]] == ENDS_NAME:
            return at
        at = index_end(at)


cdef inline Position factor_end(Position at) noexcept:
    """The end of a name among quadratic terms, which their closing bracket may follow at once."""
    while ROLES[at[0]] != ENDS_NAME and at[0] != c']':
        at = index_end(at) if ROLES[at[0]] == OPENS_INDEX else at + 1
    return at


cdef inline Position blanks_end(Position at) noexcept:
    while is_space(at[0]) and at[0] != c'\n':
        at += 1
    return at


cdef inline Position label_end(Position at) noexcept:
    """The colon of a label such as 2nd-shift, which could not name a variable, or NULL."""
    while ROLES[at[0]] != ENDS_NAME or at[0] == c'-':
        at = index_end(at) if ROLES[at[0]] == OPENS_INDEX else at + 1
    return at if at[0] == c':' else NULL


@cython.final
cdef class Tokens(Cursor):
    def __init__(self, blocks):
        super().__init__(blocks)
        self.at = self.end = self.line_start = NOTHING
        self.line = 1
        if self.refill():
            self.line_start = self.at
            self.skip_space()
        self.at_new_line = True

    cdef int advance(self) except -1:
        """Move to the next token. The word of the one before is no longer valid."""
        cdef Position start = self.at
        if start[0] == 0:
            self.token.kind, self.token.word = END_OF_FILE, Word(NOTHING, 0)
            self.token.starts_line = True
            return 0
        self.held = self.block
        self.token.line, self.token.starts_line = self.line, self.at_new_line
        self.token.in_column_1 = start == self.line_start
        cdef bint is_bracket = start[0] == c'[' or (self.in_brackets and start[0] == c']')
        if ROLES[start[0]] == ENDS_NAME or is_bracket:
            self.at = self.scan_operator(start)
        else:
            self.at = self.scan_word(start)
        self.token.word = Word(start, self.at - start)
        self.at_new_line = False
        self.skip_space()
        if self.at[0] == c':' and (self.token.kind == NAME or self.token.kind == NUMBER):
            self.token.kind = LABEL
            self.at += 1
            self.at_new_line = False
            self.skip_space()
        return 0

    cdef bint skip(self, unsigned char character) except -1:
        """Pass over this character, if it comes next."""
        if self.at[0] != character:
            return False
        self.at += 1
        self.skip_space()
        return True

    cdef bint followed_by(self, const char* lower_case) noexcept:
        """Whether the next token starts the given word, in any case."""
        cdef Position stop = self.at
        while ROLES[stop[0]] != ENDS_NAME or (stop[0] == c'-' and lower_case[0] == c'-'):
            stop += 1
        return spells(Word(self.at, stop - self.at), lower_case)

    cdef bint before_weight(self) noexcept:
        """Whether a number comes next, and then the end of the line or a name with a colon."""
        cdef double value
        cdef Position start = blanks_end(self.at + (self.at[0] in b"+-"))
        if not (is_digit(start[0]) or start[0] == c'.'):
            return False
        cdef Position at = blanks_end(scan_number(start, False, &value))
        if at[0] in b"\n\\":
            return True
        return ROLES[at[0]] != ENDS_NAME and blanks_end(name_end(at))[0] == c':'

    cdef Position scan_word(self, Position start) except NULL:
        """Scan the longest number, or else a name."""
        cdef Position stop = start
        if is_digit(start[0]) or start[0] == c'.':
            stop = scan_number(start, False, &self.token.value)
        self.token.kind = NUMBER if stop > start else NAME
        if stop == start:
            stop = factor_end(start) if self.in_brackets else name_end(start)
        if is_space(stop[0]):
            return stop
        cdef Position colon = label_end(stop) if self.token.starts_line else NULL
        if colon != NULL:
            self.token.kind = NAME
            return colon
        if self.token.kind == NUMBER and (stop[0] in b",./" or is_group_mark(stop)):
            raise not_a_number(self.line, text_of(Word(start, name_end(start) - start)))
        return stop

    cdef Position scan_operator(self, Position start) except NULL:
        cdef unsigned char first = start[0], second = start[1]
        if first == c'-' and second == c'>':
            self.token.kind = ARROW
            return start + 2
        if first in b"+-":
            self.token.kind, self.token.value = SIGN, 1 if first == c'+' else -1
        elif first in b"<>=":
            self.token.kind = RELATION
            if first == c'=' and second in b"<>":
                first, second = second, first
            self.token.relation = AT_MOST if first == c'<' else AT_LEAST if first == c'>' else EQUAL
            return start + 1 + (second == c'=')
        elif first == c'*' and second == c'\\':
            raise Fault(Problem.BLOCK_COMMENT, self.line)
        elif first == c']':
            self.token.kind = CLOSE
        else:
            self.token.kind = TIMES if first == c'*' else STRAY if first == c':' else QUADRATIC
        return start + 1

    cdef int skip_space(self) except -1:
        """Pass over blanks, line breaks and comments."""
        cdef Position at = self.at
        while True:
            at = blanks_end(at)
            if at[0] == c'\\':
                while at[0] != c'\n':
                    at += 1
            if at[0] != c'\n':
                self.at = at
                return 0
            at += 1
            if at == self.end:
                at = self.at if self.refill() else NOTHING
            self.line += 1
            self.line_start, self.at_new_line = at, True


cdef inline bint is_group_mark(Position at) noexcept:
    """Whether the text goes on like the end of 1_000 or 1'000."""
    return at[0] in b"_'" and is_digit(at[1]) and is_digit(at[2]) and is_digit(at[3])
