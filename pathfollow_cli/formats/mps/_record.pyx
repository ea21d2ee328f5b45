"""One line of an MPS file as fields: split at blanks, or regrouped by the fixed columns.

    field     1     2      3       4       5       6
    columns  2-3   5-12  15-22   25-36   40-47   50-61
    holds    type  name  name    number  name    number
"""

cimport cython
from libc.string cimport memchr

from ..text._text cimport Position, Word, is_space

cdef enum:
    FIELDS = 6
    SEQUENCE_NUMBER = 72  # Columns 73 to 80 numbered the cards of a deck.
    # Sets of fields, as bits.
    F1 = 1
    F2 = 2
    F3 = 4
    F4 = 8
    F5 = 16
    F6 = 32

# From 0. Numbers often spill out of their columns, so they get the gaps on either side.
cdef int[FIELDS] FIELD_START = [1, 4, 14, 22, 39, 47]
cdef int[FIELDS] FIELD_STOP = [3, 12, 22, 39, 47, SEQUENCE_NUMBER]


cdef inline bint is_complete(Layout layout, int fields) noexcept:
    if layout == TYPE_AND_NAME:
        return fields == F1 | F2
    fields |= F2  # A blank name continues the column or set above.
    if layout == BOUND:
        return fields | F4 == F1 | F2 | F3 | F4
    return fields == F2 | F3 | F4 or fields == F2 | F3 | F4 | F5 | F6


@cython.final
cdef class Record:
    cdef Position split(self, Position start) noexcept:
        """Take the first MAX_WORDS words of the line at `start`, and return the next line."""
        cdef Position at = start
        cdef Position first
        cdef int count = 0
        while True:
            while at[0] == c' ':
                at += 1
            if is_space(at[0]):
                if at[0] == c'\n':
                    break
                at += 1
                continue
            first = at
            while not is_space(at[0]):
                at += 1
            if count < MAX_WORDS:
                self.words[count] = Word(first, at - first)
                count += 1
        self.text, self.count = Word(start, at - start), count
        return at + 1

    cdef Py_ssize_t column_of(self, Position position, bint by_character) noexcept:
        cdef Py_ssize_t k, column = position - self.text.start
        if by_character:
            for k in range(position - self.text.start):
                column -= self.text.start[k] & 0xC0 == 0x80  # It continues a UTF-8 character.
        return column

    cdef bint regroup(self, Layout layout, bint by_character) noexcept:
        """If the words fill the fields of the layout, make each field one word, and say so.

        A blank field 2 becomes an empty word. Editors count columns in characters, and most
        programs in bytes.
        """
        cdef Word[FIELDS] fields
        cdef Word word
        cdef Py_ssize_t start, stop
        cdef int k, field = 0, filled = 0
        if memchr(self.text.start, c'\t', self.words[self.count - 1].start - self.text.start):
            return False
        fields[1] = Word(self.text.start, 0)
        for k in range(self.count):
            word = self.words[k]
            start = self.column_of(word.start, by_character)
            stop = self.column_of(word.start + word.size, by_character)
            if start >= SEQUENCE_NUMBER:
                break
            while start >= FIELD_STOP[field]:
                field += 1
            if start < FIELD_START[field] or stop > FIELD_STOP[field]:
                return False
            if not filled & (1 << field):
                fields[field] = word
            elif (1 << field) & (F2 | F3 | F5):
                fields[field].size = word.start + word.size - fields[field].start
            else:
                return False
            filled |= 1 << field
        if not is_complete(layout, filled):
            return False
        self.count = 0
        for field in range(FIELDS):
            if (filled | F2) & (1 << field):
                self.words[self.count] = fields[field]
                self.count += 1
        return True
