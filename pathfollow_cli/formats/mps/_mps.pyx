"""Scans the records of ROWS, COLUMNS, RHS, RANGES, BOUNDS and Q into arrays.

Every other line goes back to sections.py, and reader.py decides what the arrays mean.
"""

cimport cython
from libc.math cimport INFINITY, NAN, isinf
from libc.stdint cimport int32_t, int64_t

from ..text._lists cimport Entries, Integers, Reals
from ..text._names cimport Names
from ..text._numbers cimport parse_number
from ._record cimport BOUND, NAME_AND_PAIRS, TYPE_AND_NAME, Layout, Record
from ..text._text cimport Cursor, Word, is_digit, is_space, same, spells, text_of

from ..text.messages import Fault, Note, Problem, not_a_number
from ..text.spelling import skip_unknown


cpdef enum Section:
    OTHER
    ROWS
    USERCUTS
    COLUMNS
    RHS
    RANGES
    BOUNDS
    QUADOBJ


cdef enum:
    NONE = -1
    # Offsets in a fixed record.
    FIELD_3 = 14
    FIELD_5 = 39
    NAME_WIDTH = 8


@cython.final
cdef class Scanner(Cursor):
    """Rows are numbered as declared, N rows included, except in the compressed columns.

    With `with_lines`, every entry of COLUMNS goes to `late`, and so keeps its line.
    """

    cdef readonly Names rows, columns
    cdef readonly Integers row_types
    # The constraints' entries, by column.
    cdef readonly Integers starts, indices
    cdef readonly Reals values
    # Entries in N rows; and entries of columns that resume, or that name a row again.
    cdef readonly Entries costs, late
    # Where each column starts, and where one resumes after another.
    cdef readonly Entries first_uses, resumptions
    cdef readonly int64_t last_entry_line
    cdef readonly Entries rhs, ranges
    # The row of a bound is its type: the two letters in upper case, as two bytes.
    cdef readonly Entries lower, upper
    # Columns between integer markers, and columns with an integer bound.
    cdef readonly Entries marked, integer_bounds
    # The SC and SI bounds, whose value is NaN if none is stated.
    cdef readonly Entries semicontinuous
    # The number and text of each line with a SOSORG or SOSEND marker.
    cdef readonly list set_markers
    # Entries of Q, whose rows are columns too.
    cdef readonly Entries products

    cdef object notes
    cdef Record record
    cdef Section section
    cdef bint fixed, with_lines
    cdef int64_t first_regrouped, first_off_grid
    # For each row: its place among the constraints or NONE, and the last column to name it.
    cdef Integers places, last_columns
    cdef int32_t constraints
    cdef int32_t column
    cdef bint resumed, between_markers
    # The first set that each section named, and the set that it is in now.
    cdef dict first_sets
    cdef bytes set_name
    cdef bint in_first_set

    def __init__(self, blocks, notes, bint fixed, bint with_lines):
        super().__init__(blocks)
        self.notes, self.fixed, self.with_lines, self.record = notes, fixed, with_lines, Record()
        self.rows, self.columns = Names(), Names()
        self.row_types, self.places, self.last_columns = Integers(), Integers(), Integers()
        self.starts, self.indices, self.values = Integers(), Integers(), Reals()
        self.costs, self.late, self.rhs, self.ranges = Entries(), Entries(), Entries(), Entries()
        self.first_uses, self.resumptions = Entries(), Entries()
        self.lower, self.upper = Entries(), Entries()
        self.marked, self.integer_bounds, self.products = Entries(), Entries(), Entries()
        self.semicontinuous, self.set_markers = Entries(), []
        self.column, self.first_sets = NONE, {}

    def enter(self, Section section):
        self.section, self.set_name, self.in_first_set = section, b"", True

    def next_line(self):
        """Take the section's records up to a line that starts in column 1, and return that.

        In section OTHER every line that is not blank is returned. None is the end of the file.
        """
        while self.at < self.end or self.refill():
            self.line += 1
            self.at = self.record.split(self.at)
            if self.record.count == 0:
                continue
            if self.section != OTHER and is_space(self.record.text.start[0]):
                self.take()
            elif self.section == OTHER or self.record.text.start[0] != c'*':
                return self.text()
        return None

    def text(self):
        """The current line."""
        return text_of(self.record.text)

    cpdef int take(self) except -1:
        """Take the current line as a record of the current section."""
        if self.section == COLUMNS and self.take_marker():
            return 0
        cdef int words = self.record.count
        cdef bint bare_name = False
        if not (self.fixed and self.fit_columns()):
            self.record.count = words
            # `US $` may be a name with a space, which only the fixed layout can rule out.
            bare_name = self.drop_comment(False) >= (0 if self.fixed else FIELD_3)
        if self.record.count == 0:
            return 0
        if self.section == COLUMNS:
            return self.take_entries(bare_name)
        if self.section == BOUNDS:
            return self.take_bound()
        if self.section == QUADOBJ:
            return self.take_products()
        if self.section == RHS or self.section == RANGES:
            return self.take_row_values(self.rhs if self.section == RHS else self.ranges)
        return self.take_row()

    # Fields

    cdef Py_ssize_t drop_comment(self, bint fixed) except -2:
        """Cut the record at a $ that starts field 3 or a later one, and return its column or NONE.

        A $ that starts a declared name is not a comment.
        """
        cdef int k, first = 1 if self.layout() == NAME_AND_PAIRS else 2
        cdef Word word
        cdef Py_ssize_t column
        for k in range(self.record.count):
            word = self.record.words[k]
            if word.start[0] != c'$' or self.is_declared(word):
                continue
            column = self.record.column_of(word.start, True)
            if fixed and is_inside_name(column):
                continue
            if k >= first or column == FIELD_3 or (k == 0 and word.size == 1):
                self.record.count = k
                return column
        return NONE

    cdef bint is_declared(self, Word name) except -1:
        if self.section == BOUNDS or self.section == QUADOBJ:
            return self.columns.find(name) != NONE
        return self.layout() == NAME_AND_PAIRS and self.rows.find(name) != NONE

    cdef inline Layout layout(self) noexcept:
        if self.section == ROWS or self.section == USERCUTS:
            return TYPE_AND_NAME
        return BOUND if self.section == BOUNDS else NAME_AND_PAIRS

    cdef bint fit_columns(self) except -1:
        """Regroup the words by the fixed columns, if they keep to them."""
        self.drop_comment(True)
        cdef int count = self.record.count
        if count == 0:
            return True
        if self.record.regroup(self.layout(), False) or self.record.regroup(self.layout(), True):
            if self.record.count != count:
                self.first_regrouped = self.first_regrouped or self.line
            return True
        self.first_off_grid = self.first_off_grid or self.line
        return False

    def mixed_layouts(self):
        """The first line off the fixed columns and the first that needs them, if both exist."""
        if self.first_off_grid and self.first_regrouped:
            return self.first_off_grid, self.first_regrouped

    cdef object malformed(self, str expected):
        return Fault(Problem.FIELDS, self.line, expected)

    cdef inline double number(self, Word word) except? -1:
        cdef double value = 0
        if not parse_number(word, &value):
            raise not_a_number(self.line, text_of(word))
        return value

    cdef inline int32_t declared_row(self, Word name) except -1:
        cdef int32_t row = self.rows.find(name)
        if row == NONE:
            raise Fault(Problem.UNDECLARED_ROW, self.line, text_of(name), among=self.rows.names)
        return row

    # ROWS

    cdef int take_row(self) except -1:
        if self.record.count != 2:
            if self.is_ranked_objective():
                raise Fault(Problem.UNSUPPORTED, self.line, "several objectives")
            raise self.malformed("a row type and a name")
        cdef Word code = self.record.words[0], name = self.record.words[1]
        cdef unsigned char row_type = code.start[0] & ~32
        if code.size != 1 or row_type not in b"NLGE":
            raise Fault(Problem.ROW_TYPE, self.line, text_of(code))
        if self.rows.find(name) != NONE:
            raise Fault(Problem.ROW_TWICE, self.line, text_of(name))
        if self.section == USERCUTS:
            self.notes.add(Note.USER_CUTS, self.line)
            row_type = c'U'
        self.row_types.append(row_type)
        self.rows.add(name)
        self.last_columns.append(NONE)
        self.places.append(self.constraints if row_type in b"LGE" else NONE)
        self.constraints += row_type in b"LGE"
        return 0

    cdef bint is_ranked_objective(self) except -1:
        """Whether this is an N row with Gurobi's priority, weight and two tolerances.

        Five words are too long for a name with spaces in the fixed layout.
        """
        cdef int k
        cdef double value = 0
        if self.record.count != 6 or not spells(self.record.words[0], "n"):
            return False
        for k in range(2, 6):
            if not parse_number(self.record.words[k], &value):
                return False
        return True

    # COLUMNS

    cdef bint take_marker(self) except -1:
        """Take  [name] 'MARKER' 'INTORG'  or its like, in whichever columns it stands."""
        cdef int k
        cdef Word kind
        for k in range(self.record.count - 1):
            if self.record.words[k].size < 6 or is_digit(self.record.words[k + 1].start[0]):
                continue
            if not spells(unquoted(self.record.words[k]), "marker"):
                continue
            kind = unquoted(self.record.words[k + 1])
            if spells(kind, "sosorg") or spells(kind, "sosend"):
                self.set_markers.append((self.line, self.text()))
                return True
            if spells(kind, "intorg") or spells(kind, "intend"):
                self.between_markers = spells(kind, "intorg")
                return True
        return False

    cdef int take_entries(self, bint allow_bare_name) except -1:
        cdef int k, count = self.record.count
        if not (count == 3 or count == 5 or (count == 1 and allow_bare_name)):
            raise self.malformed("a column, then one or two pairs of a row and a value")
        self.choose_column(self.record.words[0])
        self.last_entry_line = self.line
        for k in range(1, count, 2):
            self.take_entry(self.record.words[k], self.record.words[k + 1])
        return 0

    cdef int choose_column(self, Word name) except -1:
        if name.size == 0:
            if self.column == NONE:
                raise self.malformed("the name of a column")
            return 0
        cdef int32_t column = self.columns.find(name)
        if column == NONE:
            self.starts.append(self.indices.size)
            self.column, self.resumed = self.columns.add(name), self.with_lines
            self.first_uses.append(NONE, self.column, 0, self.line)
            if self.between_markers:
                self.marked.append(NONE, self.column, 0, self.line)
        elif column != self.column:
            self.resumptions.append(NONE, column, 0, self.line)
            self.column, self.resumed = column, True
            if self.between_markers:
                self.marked.append(NONE, column, 0, self.line)
        return 0

    cdef inline int take_entry(self, Word name, Word number) except -1:
        cdef int32_t row = self.declared_row(name)
        cdef double value = self.number(number)
        if isinf(value):
            raise Fault(Problem.INFINITE, self.line)
        if self.resumed or self.last_columns.items[row] == self.column:
            return self.late.append(row, self.column, value, self.line)
        self.last_columns.items[row] = self.column
        if self.places.items[row] == NONE:
            return self.costs.append(row, self.column, value, self.line)
        self.indices.append(self.places.items[row])
        return self.values.append(value)

    # Q

    cdef int take_products(self) except -1:
        cdef int k, count = self.record.count
        if not (count == 3 or count == 5) or self.record.words[0].size == 0:
            raise self.malformed("two columns and a value")
        cdef int32_t first = self.declared_column(self.record.words[0]), second
        cdef double value
        for k in range(1, count, 2):
            second = self.declared_column(self.record.words[k])
            value = self.number(self.record.words[k + 1])
            if isinf(value):
                raise Fault(Problem.INFINITE, self.line)
            self.products.append(first, second, value, self.line)
        return 0

    cdef inline int32_t declared_column(self, Word name) except -1:
        cdef int32_t column = self.columns.find(name)
        if column == NONE:
            among = self.columns.names
            raise Fault(Problem.UNDECLARED_COLUMN, self.line, text_of(name), among=among)
        return column

    # RHS, RANGES and BOUNDS

    cdef int choose_set(self, Word name) except -1:
        """Note whether the records from here on belong to the section's first named set."""
        if name.size == 0 or same(name, Word(self.set_name, len(self.set_name))):
            return 0
        self.set_name = name.start[:name.size]
        first = self.first_sets.setdefault(self.section, self.set_name)
        self.in_first_set = first == self.set_name
        if not self.in_first_set:
            section = Section(self.section).name
            self.notes.add(
                Note.OTHER_SET, self.line, text_of(name), section, first.decode(), about=section
            )
        return 0

    cdef int take_row_values(self, Entries entries) except -1:
        cdef int k, count = self.record.count
        cdef int32_t row
        cdef double value
        if not 2 <= count <= 5:
            raise self.malformed("a set name, then one or two pairs of a row and a value")
        cdef bint named = count % 2
        if named:
            self.choose_set(self.record.words[0])
        elif self.lacks_a_value():
            raise self.malformed("a value after each row")
        for k in range(named, count, 2):
            row = self.declared_row(self.record.words[k])
            value = self.number(self.record.words[k + 1])
            if self.in_first_set:
                entries.append(row, NONE, value, self.line)
        return 0

    cdef bint lacks_a_value(self) except -1:
        """Whether an even number of fields starts with a set name after all."""
        return (
            self.rows.find(self.record.words[0]) == NONE
            and self.rows.find(self.record.words[1]) != NONE
            and self.rows.find(self.record.words[self.record.count - 1]) != NONE
        )

    cdef int take_bound(self) except -1:
        cdef Word code = self.record.words[0]
        cdef int count = self.record.count
        cdef bint sets_lower = spells(code, "lo") or spells(code, "fx") or spells(code, "li")
        cdef bint sets_upper = spells(code, "up") or spells(code, "fx") or spells(code, "ui")
        cdef bint needs_value = sets_lower or sets_upper, binary = spells(code, "bv")
        cdef bint semi = spells(code, "sc") or spells(code, "si")
        if not needs_value:
            sets_lower = binary or spells(code, "fr") or spells(code, "mi")
            sets_upper = binary or semi or spells(code, "fr") or spells(code, "pl")
        if spells(code, "pi"):
            raise Fault(Problem.UNSUPPORTED, self.line, "partial integers")
        if not (sets_lower or sets_upper):
            raise Fault(Problem.BOUND_TYPE, self.line, text_of(code))
        if not 2 + needs_value <= count <= 4:
            raise self.malformed("a bound type, a set name, a column and a value")

        cdef bint has_value = needs_value or count == 4 or (count == 3 and self.ends_in_value())
        cdef double value = self.number(self.record.words[count - 1]) if has_value else 0
        cdef Word name = self.record.words[count - 1 - has_value]
        if name.size == 0:
            raise self.malformed("a value after the column")
        if count - has_value == 3:
            self.choose_set(self.record.words[1])
        if not self.in_first_set:
            return 0
        cdef int32_t column = self.columns.find(name)
        if column == NONE:
            among = self.columns.names
            skip_unknown(self.notes, Note.UNKNOWN_COLUMN, self.line, text_of(name), among)
            return 0

        cdef double lower = value if needs_value else 0 if binary else -INFINITY
        cdef double upper = value if needs_value else 1 if binary else INFINITY
        cdef int32_t kind = (code.start[0] & ~32) << 8 | (code.start[1] & ~32)
        if semi:
            self.semicontinuous.append(NONE, column, value if has_value else NAN, self.line)
            upper = value if has_value else INFINITY
        if sets_lower:
            self.lower.append(kind, column, lower, self.line)
        if sets_upper:
            self.upper.append(kind, column, upper, self.line)
        if binary or spells(code, "li") or spells(code, "ui") or spells(code, "si"):
            self.integer_bounds.append(NONE, column, 0, self.line)
        return 0

    cdef bint ends_in_value(self) except -1:
        """Whether three fields such as  BV x 1  are a type, a column and a needless value."""
        cdef double value
        return (
            self.columns.find(self.record.words[2]) == NONE
            and self.columns.find(self.record.words[1]) != NONE
            and parse_number(self.record.words[2], &value)
        )


cdef inline bint is_inside_name(Py_ssize_t column) noexcept:
    if column < FIELD_3:
        return True
    return FIELD_3 < column < FIELD_3 + NAME_WIDTH or FIELD_5 < column < FIELD_5 + NAME_WIDTH


cdef inline Word unquoted(Word word) noexcept:
    if word.size > 2 and word.start[0] in b"'\"" and word.start[word.size - 1] == word.start[0]:
        return Word(word.start + 1, word.size - 2)
    return word
