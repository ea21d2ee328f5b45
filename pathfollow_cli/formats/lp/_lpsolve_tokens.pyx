"""The tokens of a file in lp_solve's LP dialect.

`token` is the current one, and lies in the block `held`. The cursor rests just after `following`.
"""

cimport cython
from libc.stdint cimport int64_t

from ..text._numbers cimport scan_number
from ..text._text cimport Cursor, Position, Word, is_digit, is_space, text_of
from ._relations cimport AT_LEAST, AT_MOST, EQUAL

from ..text.messages import Fault, Problem, not_a_number

cdef Position NOTHING = b""


cdef inline bint is_letter(unsigned char c) noexcept:
    """Any character beyond ASCII counts as one."""
    return c'a' <= (c | 32) <= c'z' or c == c'_' or c >= 128


cdef inline Position digits_end(Position at) noexcept:
    while is_digit(at[0]):
        at += 1
    return at


cdef inline Position index_end(Position opener) noexcept:
    """The end of an index such as [1,2], or the next position if this is none."""
    cdef Position at = opener + 1
    while is_letter(at[0]) or is_digit(at[0]) or at[0] == c',':
        at += 1
    return at + 1 if at[0] == c']' else opener + 1


cdef inline Position name_end(Position at) noexcept:
    while True:
        if is_letter(at[0]) or is_digit(at[0]) or at[0] in b"]{}.&#$%~'@^":
            at += 1
        elif at[0] == c'[':
            at = index_end(at)
        elif at[0] == c'/' and at[1] not in b"/*":
            at += 1
        else:
            return at


cdef inline Position garbled_end(Position start) noexcept:
    """The end of a false number such as 2,75 or 1.2.3, or NULL."""
    cdef Position at = digits_end(start)
    if at[0] == c',' and is_digit(at[1]):
        return digits_end(at + 1)
    if at[0] != c'.' or digits_end(at + 1)[0] != c'.':
        return NULL
    while is_digit(at[0]) or at[0] == c'.':
        at += 1
    return at


@cython.final
cdef class Tokens(Cursor):
    def __init__(self, blocks):
        super().__init__(blocks)
        self.at = self.end = NOTHING
        self.line = self.following.line = 1
        self.refill()
        self.advance()
        self.advance()

    cdef int advance(self) except -1:
        """Move to the next token. The word of the one before is no longer valid."""
        self.token, self.held = self.following, self.block
        self.skip_space()
        cdef Position start = self.at
        if start[0] == 0:
            self.following.kind, self.following.word = END_OF_FILE, Word(NOTHING, 0)
            return 0
        if is_letter(start[0]):
            self.following.kind, self.at = NAME, name_end(start)
        elif is_digit(start[0]) or start[0] == c'.':
            self.at = self.scan_constant(start)
        else:
            self.at = self.scan_operator(start)
        self.following.word, self.following.line = Word(start, self.at - start), self.line
        return 0

    cdef bint before_weight(self) noexcept:
        """Whether a number comes after `following`, on the same line."""
        cdef Position at = self.at
        while at[0] in b" \t":
            at += 1
        return is_digit(at[0]) or at[0] in b"+-."

    cdef Position scan_constant(self, Position start) except NULL:
        cdef Position stop = garbled_end(start)
        if stop != NULL:
            raise not_a_number(self.line, text_of(Word(start, stop - start)))
        self.following.kind = NUMBER
        stop = scan_number(start, False, &self.following.value)
        return stop if stop > start else self.scan_operator(start)

    cdef Position scan_operator(self, Position start) noexcept:
        cdef unsigned char first = start[0], second = start[1]
        cdef Token* token = &self.following
        if first in b"+-":
            token.kind, token.value = SIGN, 1 if first == c'+' else -1
        elif first in b"<>=":
            if first == c'=' and second in b"<>":
                first, second = second, first
            token.kind = RELATION
            token.relation = AT_MOST if first == c'<' else AT_LEAST if first == c'>' else EQUAL
            return start + 1 + (second == c'=')
        elif first == c':':
            token.kind = COLON
        elif first == c';':
            token.kind = SEMICOLON
        else:
            token.kind = COMMA if first == c',' else TIMES if first == c'*' else STRAY
        return start + 1

    cdef int skip_space(self) except -1:
        """Pass over blanks, line breaks and comments."""
        while True:
            if self.at[0] == c'\n':
                self.next_line()
            elif is_space(self.at[0]):
                self.at += 1
            elif self.at[0] == c'/' and self.at[1] == c'*':
                self.skip_comment()
            elif self.at[0] == c'/' and self.at[1] == c'/':
                while self.at[0] != c'\n':
                    self.at += 1
            else:
                return 0

    cdef int skip_comment(self) except -1:
        cdef int64_t opened = self.line
        self.at += 2
        while not (self.at[0] == c'*' and self.at[1] == c'/'):
            if self.at[0] == 0:
                raise Fault(Problem.OPEN_COMMENT, opened)
            if self.at[0] == c'\n':
                self.next_line()
            else:
                self.at += 1
        self.at += 2
        return 0

    cdef int next_line(self) except -1:
        """Step over a newline, onto a NUL if it is the last."""
        self.line += 1
        self.at += 1
        if self.at == self.end and not self.refill():
            self.at = NOTHING
        return 0
