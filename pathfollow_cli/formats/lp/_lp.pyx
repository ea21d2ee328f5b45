"""Parses CPLEX LP into compressed rows, by recursive descent.

    file       = sense [label] expression {keyword {row | set | bound | name}}
    row        = [label] [name "=" number "->"] inequality
    inequality = expression relation limit | limit relation expression [relation limit]
    set        = [label] (kind "::" {name ":" limit} | expression "=" kind)
    bound      = name "free" | [limit relation] name [relation limit]
    expression = [term {sign term}]
    term       = {sign} (number | [number ["*"]] name | "[" {product} "]" "/" "2")
    product    = {sign} [number ["*"]] name ("^" "2" | "*" name)

Only the objective may have brackets. Keywords are not reserved: models do call a variable gen,
bin or end.
"""

cimport cython
from libc.math cimport INFINITY, NAN, isfinite, isnan
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memchr

from ._keywords cimport (
    BINARY, BOUNDS, CUTS, END, GENERAL, GENERAL_ROWS, MAXIMIZE, MINIMIZE, NO_SECTION, ROWS,
    SEMICONTINUOUS, SEMIINTEGER, SETS, UNSUPPORTED, Keyword, Section, spelled_keyword,
)
from ..text._lists cimport Entries, Integers, Reals
from ..text._names cimport Names
from ..text._numbers cimport is_infinity
from ..text._text cimport Position, Word, is_digit, spells, text_of
from ._relations cimport AT_LEAST, AT_MOST, EQUAL, Interval, mirrored, narrow
from ._tokens cimport (
    ARROW, CLOSE, END_OF_FILE, LABEL, NAME, NUMBER, QUADRATIC, RELATION, SIGN, STRAY, TIMES, Token,
    Tokens,
)

from contextlib import suppress

from ..text.discrete import StatedSet
from ..text.messages import Fault, Note, Problem
from .algebraic import colon_in_name

cdef enum:
    NONE = -1
    ABBREVIATION = 4  # The length of gen, bin, int and semi, at most.


cdef inline bint lists_names(Section section) noexcept:
    return section in (GENERAL, BINARY, SEMICONTINUOUS, SEMIINTEGER, UNSUPPORTED)


cdef inline bint is_set_kind(Word word) noexcept:
    return word.size == 2 and word.start[0] in b"sS" and is_digit(word.start[1])


@cython.final
cdef class Parser:
    """Row 0 of the compressed rows is the objective, and `labels[0]` its label."""

    cdef readonly bint maximize
    cdef readonly double constant
    cdef readonly Names columns
    cdef readonly Integers starts, indices
    cdef readonly Reals values, row_lower, row_upper
    cdef readonly list labels
    cdef readonly Entries row_lines, lower, upper, general, binary
    # The value is the lower bound that stands beside the name, or NaN.
    cdef readonly Entries semicontinuous
    # The row is counted without the objective, and the value is that of the binary.
    cdef readonly Entries indicators
    cdef readonly list sets
    # For each column, the line that first names it, and how often the file names it.
    cdef readonly Entries first_uses
    cdef readonly Integers uses
    # The terms in brackets, whose rows are columns too.
    cdef readonly Entries products

    cdef object notes
    cdef Tokens tokens
    cdef Token* token
    cdef Section section
    cdef bint spelled_out
    # Where each column last went in `indices`, so that its repeats in a row add up.
    cdef Integers places
    cdef Py_ssize_t row_start

    def __init__(self, blocks, notes):
        self.notes, self.tokens = notes, Tokens(blocks)
        self.token = &self.tokens.token
        self.columns, self.places, self.labels = Names(), Integers(), []
        self.starts, self.indices, self.values = Integers(), Integers(), Reals()
        self.row_lower, self.row_upper, self.row_lines = Reals(), Reals(), Entries()
        self.lower, self.upper = Entries(), Entries()
        self.general, self.binary, self.products = Entries(), Entries(), Entries()
        self.first_uses, self.uses = Entries(), Integers()
        self.semicontinuous, self.indicators, self.sets = Entries(), Entries(), []

    def parse(self):
        self.tokens.advance()
        try:
            self.objective()
            while self.token.kind != END_OF_FILE and self.section != END:
                self.next_section()
        except Fault as fault:
            if fault.line != self.token.line or not self.at_cut():
                raise
        if self.section != END:
            raise Fault(Problem.NO_END, max(self.token.line, 1))
        if self.token.kind != END_OF_FILE:
            self.notes.add(Note.AFTER_END, self.token.line)

    cdef bint at_cut(self) except -1:
        """Whether the file stops on this line without End, which explains any fault in the line."""
        cdef int64_t line = self.token.line
        with suppress(Fault):
            while self.token.line == line and not spells(self.token.word, "end"):
                if self.token.kind == END_OF_FILE:
                    return self.section != END
                self.tokens.advance()
        return False

    # Sections

    cdef int objective(self) except -1:
        if self.token.kind == NAME or self.token.kind == LABEL:
            self.section = spelled_keyword(self.tokens).section
        if self.section != MINIMIZE and self.section != MAXIMIZE:
            raise self.unexpected("Minimize or Maximize")
        self.maximize = self.section == MAXIMIZE
        self.tokens.advance()
        if spells(self.token.word, "multi") and self.tokens.followed_by("-objectives"):
            raise Fault(Problem.UNSUPPORTED, self.token.line, "several objectives")
        cdef int64_t line = self.token.line
        self.labels.append(self.label())
        self.starts.append(0)
        self.constant = self.expression(False)
        self.require_finite(self.constant, line)
        self.starts.append(self.indices.size)
        if self.token.kind != END_OF_FILE and not self.at_keyword():
            raise self.unexpected("+, - or Subject To")
        return 0

    cdef int next_section(self) except -1:
        cdef Keyword keyword = spelled_keyword(self.tokens)
        cdef int64_t line = self.token.line
        if keyword.section == MINIMIZE or keyword.section == MAXIMIZE:
            raise Fault(Problem.UNSUPPORTED, line, "several objectives")
        if self.in_list() and keyword.tokens == 1 and keyword.section != END and self.is_known():
            self.notes.add(Note.KEYWORD_NAME, line, text_of(self.token.word))
        self.section, self.spelled_out = keyword.section, self.token.word.size > ABBREVIATION
        for _ in range(keyword.tokens):
            self.tokens.advance()
        while self.section != END and self.token.kind != END_OF_FILE and not self.at_keyword():
            if self.section == ROWS or self.section == CUTS:
                self.row()
            elif self.section == BOUNDS:
                self.bound()
            elif self.section == UNSUPPORTED:
                raise Fault(Problem.UNSUPPORTED, line, keyword.content.decode())
            elif self.section == GENERAL_ROWS:
                self.general_row(line)
            elif self.section == SETS:
                self.ordered_set(None if self.at_set() else self.label())
            else:
                self.declaration()
        return 0

    # Keyword or variable?

    cdef inline bint in_list(self) noexcept:
        return lists_names(self.section)

    cdef inline bint is_known(self) except -1:
        return self.columns.find(self.token.word) != NONE

    cdef bint at_keyword(self) except -1:
        """Whether a section starts here, where a statement could."""
        cdef unsigned char following = self.tokens.at[0]
        if self.token.kind != NAME or following in b"<>=":
            return False
        cdef Keyword keyword = spelled_keyword(self.tokens)
        cdef Section section = keyword.section
        if keyword.is_rare and (self.in_objective() or self.is_known()):
            return False
        if section == NO_SECTION or keyword.tokens > 1 or (section == END and following == 0):
            return section != NO_SECTION
        if following in b"+-":
            # Only rows and bounds can open with a sign.
            if section == self.section or not (section == ROWS or section == BOUNDS):
                return False
            return self.tokens.at_new_line or not self.is_known()
        if self.section == BOUNDS and self.tokens.followed_by("free"):
            return self.tokens.at_new_line and not self.is_known()
        if self.in_list() and self.is_known():
            return self.heads_a_list(section)
        return True

    cdef bint heads_a_list(self, Section section) noexcept:
        """Whether a variable's name, in a list of names, is better taken as the next heading."""
        if not self.token.in_column_1 or section == self.section:
            return False
        if self.spelled_out and self.token.word.size <= ABBREVIATION:
            return False
        return lists_names(section) or section == SETS

    cdef inline bint at_variable(self) except -1:
        """Whether this is a variable, where a term may have one."""
        if self.token.kind != NAME:
            return False
        if not self.token.starts_line or not self.at_keyword():
            return True
        cdef Section section = spelled_keyword(self.tokens).section
        if section == END:
            return self.tokens.at[0] != 0 and not self.token.in_column_1
        return not (section == ROWS or section == BOUNDS or self.token.in_column_1)

    # Statements

    cdef object label(self):
        if self.token.kind != LABEL:
            return None
        label = text_of(self.token.word)
        self.tokens.advance()
        return label

    cdef int row(self) except -1:
        cdef int64_t line = self.token.line
        cdef Interval limits
        label = None if self.at_set() else self.label()
        if self.at_set():
            return self.ordered_set(label)
        cdef double constant = self.inequality(&limits, True)
        if isnan(limits.lower):
            return self.terms_as_set(label, line)
        if self.token.kind == ARROW:
            self.condition(limits, constant, line)
            constant = self.inequality(&limits, False)
        if not (self.token.starts_line or self.token.kind == LABEL or self.at_keyword()):
            if self.token.kind == ARROW or self.token.kind == QUADRATIC:
                raise self.unexpected("a new row")
            if spells(self.token.word, "<") and self.tokens.at[0] == c'-':
                raise Fault(Problem.CONVERSE, self.token.line)
            raise Fault(Problem.RIGHT_SIDE, self.token.line, text_of(self.token.word))
        if constant != 0:
            self.require_finite(constant, line)
            self.notes.add(Note.LEFT_CONSTANT, line, f"{constant:.15g}")
        if self.section == CUTS:
            self.notes.add(Note.USER_CUTS, line)
            self.indices.size = self.values.size = self.row_start
            return 0
        self.labels.append(label)
        self.row_lines.append(NONE, NONE, 0, line)
        self.row_lower.append(limits.lower - constant)
        self.row_upper.append(limits.upper - constant)
        return self.starts.append(self.indices.size)

    cdef inline double inequality(self, Interval* limits, bint may_be_set) except? -1:
        """Start a row with its terms, find its limits, and return the constant beside the terms.

        If the kind of a set stands in place of the limit, it is left unread and the limits are NaN.
        """
        limits[0] = Interval(-INFINITY, INFINITY)
        self.row_start = self.indices.size
        cdef bint has_left = self.token.kind != RELATION
        cdef double left = self.expression(False)
        cdef int relation = self.relation("+, - or a relation such as <=")
        if self.indices.size == self.row_start and has_left:
            return self.after_left_limit(limits, left, relation)
        may_be_set &= self.token.kind == NAME and relation == EQUAL and left == 0
        # A variable of that name was more likely meant as a right-hand side.
        if may_be_set and is_set_kind(self.token.word) and self.token.word.start[0] == c'S':
            if not self.is_known():
                narrow(limits, relation, NAN)
                return 0
        narrow(limits, relation, self.limit())
        return left

    cdef double after_left_limit(self, Interval* limits, double left, int relation) except? -1:
        """Finish a row that opened with a number, and return the constant beside its terms."""
        if not (self.token.kind == SIGN or self.token.kind == NUMBER or self.at_variable()):
            raise self.unexpected("a number or a variable")
        cdef double middle = self.expression(left == 0)
        if self.token.kind == RELATION:
            self.second_relation(relation)
            narrow(limits, relation, self.limit())
        elif self.indices.size == self.row_start:
            if name := self.name_with_colon(True):
                raise Fault(Problem.COLON, self.token.line, name)
            narrow(limits, relation, middle)  # A row with no terms, such as 0 >= -5.
            return left
        narrow(limits, mirrored(relation), left)
        return middle

    cdef int bound(self) except -1:
        cdef int64_t line = self.token.line
        cdef Interval limits = Interval(-INFINITY, INFINITY)
        cdef int sides = 0, relation = 0
        cdef double left
        if self.token.kind != NAME or self.at_infinity():
            if self.token.kind == LABEL:
                raise self.unexpected("a bound, which has no label")
            left = self.limit()
            relation = self.relation("a relation, as a bound has no coefficient")
            sides = mirrored(relation)
            narrow(&limits, sides, left)
        if self.token.kind != NAME or (self.token.in_column_1 and sides and self.at_keyword()):
            raise self.unexpected("a variable")
        cdef int32_t column = self.variable()
        if not sides and self.token.kind == NAME and spells(self.token.word, "free"):
            self.tokens.advance()
            sides = EQUAL
        elif not sides or self.token.kind == RELATION:
            relation = self.second_relation(relation) if sides else self.relation("<=, >= or free")
            narrow(&limits, relation, self.limit())
            sides |= relation
        if self.token.kind == SIGN and not self.token.starts_line:
            raise self.unexpected("the end of the bound")
        if sides & AT_LEAST:
            self.lower.append(NONE, column, limits.lower, line)
        if sides & AT_MOST:
            self.upper.append(NONE, column, limits.upper, line)
        return 0

    cdef int declaration(self) except -1:
        cdef int64_t line = self.token.line
        cdef int32_t column = self.required_variable()
        cdef double threshold = NAN
        cdef Entries declared = self.binary if self.section == BINARY else self.general
        if self.section != SEMICONTINUOUS:
            declared.append(NONE, column, 0, line)
        if self.section != SEMICONTINUOUS and self.section != SEMIINTEGER:
            return 0
        if self.token.kind == RELATION and self.token.relation == AT_LEAST:
            self.tokens.advance()
            threshold = self.limit()
        return self.semicontinuous.append(NONE, column, threshold, line)

    # Indicators and sets

    cdef int condition(self, Interval limits, double constant, int64_t line) except -1:
        """Take the row so far as the condition of the one that follows the arrow."""
        cdef Py_ssize_t k = self.row_start
        if self.indices.size != k + 1 or self.values.items[k] != 1 or constant != 0:
            raise Fault(Problem.CONDITION, line)
        if limits.lower != limits.upper or limits.lower not in (0, 1):
            raise Fault(Problem.CONDITION, line)
        if self.section != CUTS:
            self.indicators.append(self.row_lower.size, self.indices.items[k], limits.lower, line)
        self.indices.size = self.values.size = k
        return self.tokens.advance()

    cdef int general_row(self, int64_t heading_line) except -1:
        """Of Gurobi's general constraints, only indicators are read."""
        cdef Py_ssize_t count = self.indicators.size
        try:
            self.row()
        except Fault:
            if self.indicators.size > count:
                raise
        if self.indicators.size == count:
            raise Fault(Problem.UNSUPPORTED, heading_line, "general constraints")
        return 0

    cdef inline bint at_set(self) noexcept:
        if self.tokens.at[0] != c':':
            return False
        return self.token.kind == LABEL and is_set_kind(self.token.word)

    cdef int ordered_set(self, label) except -1:
        cdef int64_t line = self.token.line
        if not self.at_set():
            raise self.unexpected("S1:: or S2::, to start a set")
        stated = StatedSet(self.token.word.start[1] - c'0', label, line)
        self.sets.append(stated)
        self.tokens.skip(c':')
        self.tokens.advance()
        while self.at_member():
            line = self.token.line
            if self.section == SETS and not self.is_known():
                name = text_of(self.token.word)
                raise Fault(Problem.UNKNOWN_MEMBER, line, name, among=self.columns.names)
            column = self.variable()
            stated.add(column, self.limit(), line)
        if self.token.kind == LABEL or self.token.kind == END_OF_FILE or self.at_keyword():
            return 0
        if self.section == SETS or not self.token.starts_line:
            raise self.unexpected("a member with its weight, such as x:1")
        return 0

    cdef bint at_member(self) except -1:
        """Whether this label is a member with its weight, and not that of the next set or row."""
        if self.token.kind != LABEL:
            return False
        if self.section == SETS or not self.token.starts_line:
            return is_digit(self.tokens.at[0]) or self.tokens.at[0] in b"+-."
        cdef bint is_tight = self.tokens.at == self.token.word.start + self.token.word.size + 1
        return self.tokens.before_weight() and (is_tight or self.is_known())

    cdef int terms_as_set(self, label, int64_t line) except -1:
        """Take Xpress's  1 x + 2 y = S1,  whose coefficients are the weights."""
        cdef Py_ssize_t k
        stated = StatedSet(self.token.word.start[1] - c'0', label, line)
        self.sets.append(stated)
        for k in range(self.row_start, self.indices.size):
            stated.add(self.indices.items[k], self.values.items[k], line)
        self.indices.size = self.values.size = self.row_start
        self.tokens.advance()
        if not (self.token.starts_line or self.token.kind == LABEL or self.at_keyword()):
            raise self.unexpected("a new row")
        return 0

    # Parts of statements

    cdef double expression(self, bint number_may_end_row) except? -1:
        """Add the terms to the current row, and return the sum of the constants."""
        cdef double sign, coefficient, constant = 0
        cdef int64_t line
        if not (self.token.kind in (SIGN, NUMBER) or self.at_variable() or self.at_brackets()):
            return 0
        number_may_end_row &= not self.token.starts_line
        while True:
            sign = self.signs()
            line = self.token.line
            if self.token.kind == NUMBER:
                coefficient = sign * self.token.value
                self.tokens.advance()
                if number_may_end_row and self.token.starts_line:
                    return coefficient
                if self.token.kind == TIMES:
                    self.tokens.advance()
                    self.add_term(coefficient, line)
                elif self.at_variable():
                    self.add_term(coefficient, line)
                else:
                    constant += coefficient
            elif self.at_brackets():
                self.brackets(sign)
            elif self.at_infinity():
                constant += sign * INFINITY
                self.tokens.advance()
                if self.token.kind == NAME and not self.token.starts_line:
                    self.require_finite(constant, line)
            elif spells(self.token.word, "nan") and not self.is_known():
                raise Fault(Problem.NUMBER, line, text_of(self.token.word))
            elif self.at_variable():
                self.add_term(sign, line)
            else:
                raise self.unexpected("a number or a variable")
            if self.token.kind != SIGN:
                if isnan(constant):
                    raise Fault(Problem.INFINITE, line)
                return constant
            number_may_end_row = False

    cdef inline bint in_objective(self) noexcept:
        return self.section == MINIMIZE or self.section == MAXIMIZE

    cdef inline bint at_brackets(self) noexcept:
        if self.token.kind != QUADRATIC:
            return False
        return self.token.word.start[0] == c'[' and self.in_objective()

    cdef int brackets(self, double sign) except -1:
        self.tokens.in_brackets = True
        self.tokens.advance()
        while self.token.kind != CLOSE:
            self.product(sign * self.signs())
            if self.token.kind != SIGN and self.token.kind != CLOSE:
                raise self.unexpected("+, - or ]")
        cdef int64_t line = self.token.line
        self.tokens.in_brackets = False
        cdef bint is_divided = self.tokens.skip(c'/')
        self.tokens.advance()
        if not (is_divided and self.at_two()):
            raise Fault(Problem.NOT_HALVED, line)
        return self.tokens.advance()

    cdef int product(self, double coefficient) except -1:
        cdef int64_t line = self.token.line
        if self.token.kind == NUMBER:
            coefficient *= self.token.value
            self.require_finite(coefficient, line)
            self.tokens.advance()
            if self.token.kind == TIMES:
                self.tokens.advance()
        cdef int32_t first = self.required_variable(), second = first
        if self.token.kind == TIMES:
            self.tokens.advance()
            second = self.required_variable()
        elif self.token.kind == QUADRATIC and self.token.word.start[0] == c'^':
            self.tokens.advance()
            if not self.at_two():
                raise self.unexpected("the power 2")
            self.tokens.advance()
        else:
            raise self.unexpected("^ 2 or * and a variable, as every term in brackets is quadratic")
        return self.products.append(first, second, coefficient, line)

    cdef inline int32_t required_variable(self) except -1:
        if self.token.kind != NAME:
            raise self.unexpected("a variable")
        return self.variable()

    cdef inline bint at_two(self) noexcept:
        return self.token.kind == NUMBER and self.token.value == 2

    cdef inline int add_term(self, double coefficient, int64_t line) except -1:
        if self.token.kind != NAME:
            raise self.unexpected("a variable")
        cdef int32_t column = self.variable()
        cdef int32_t place = self.places.items[column]
        if self.row_start <= place < self.indices.size and self.indices.items[place] == column:
            self.values.items[place] += coefficient
        else:
            place = self.places.items[column] = self.indices.size
            self.indices.append(column)
            self.values.append(coefficient)
        return self.require_finite(self.values.items[place], line)

    cdef inline int32_t variable(self) except -1:
        cdef int32_t column = self.columns.find(self.token.word)
        if column == NONE:
            self.check_new_name(self.token.word)
            self.places.append(NONE)
            column = self.columns.add(self.token.word)
            self.first_uses.append(NONE, column, 0, self.token.line)
            self.uses.append(0)
        self.uses.items[column] += 1
        self.tokens.advance()
        return column

    cdef int check_new_name(self, Word name) except -1:
        """Refuse the names that CPLEX allows but that are almost surely slips of syntax."""
        if name.start[0] == c'(' and not memchr(name.start, c')', name.size):
            raise Fault(Problem.PARENTHESES, self.token.line)
        if name.start[name.size - 1] == c';':
            raise Fault(Problem.SEMICOLON, self.token.line, text_of(name))
        if name.size == 1 and name.start[0] in b"/,)]":
            raise self.unexpected("a variable")
        return 0

    cdef inline double signs(self) except 0:
        cdef double sign = 1
        while self.token.kind == SIGN:
            sign *= self.token.value
            self.tokens.advance()
        return sign

    cdef inline bint at_infinity(self) except -1:
        return self.token.kind == NAME and is_infinity(self.token.word) and not self.is_known()

    cdef double limit(self) except? -1:
        cdef double value = self.signs()
        if self.token.kind == NUMBER:
            value *= self.token.value
        elif self.token.kind == NAME and is_infinity(self.token.word):
            value *= INFINITY
        else:
            raise self.unexpected("a number")
        self.tokens.advance()
        return value + 0.0

    cdef int relation(self, str expected) except -1:
        if self.token.kind != RELATION:
            raise self.unexpected(expected)
        cdef int relation = self.token.relation
        self.tokens.advance()
        return relation

    cdef int second_relation(self, int first) except -1:
        if self.token.relation != first or first == EQUAL:
            raise Fault(Problem.DIRECTIONS, self.token.line)
        return self.relation("")

    cdef inline int require_finite(self, double value, int64_t line) except -1:
        if not isfinite(value):
            raise Fault(Problem.INFINITE, line)
        return 0

    cdef object unexpected(self, str expected):
        cdef int64_t line = self.token.line
        if self.token.kind == END_OF_FILE:
            return Fault(Problem.NO_END, max(line, 1))
        if self.token.kind == QUADRATIC or (self.token.kind == TIMES and self.before_name()):
            if not self.in_objective():
                return Fault(Problem.UNSUPPORTED, line, "quadratic rows")
            if not self.tokens.in_brackets:
                return Fault(Problem.BRACKETS, line)
        if self.token.kind == ARROW:
            return Fault(Problem.CONDITION, line)
        if self.token.kind == NUMBER and expected.startswith("+"):
            return Fault(Problem.STRAY_NUMBER, line, text_of(self.token.word))
        # Where a relation is due, a label on a new line shows only that the row is unfinished.
        if self.section != SETS and (name := self.name_with_colon(expected.startswith("+"))):
            return Fault(Problem.COLON, line, name)
        found = text_of(self.token.word) + ":" * (self.token.kind == LABEL)
        return Fault(Problem.EXPECTED, line, expected, found)

    cdef object name_with_colon(self, bint may_be_label):
        if self.token.kind != LABEL and self.token.kind != STRAY:
            return None
        offset = self.token.word.start - <Position>self.tokens.held
        return colon_in_name(self.tokens.held, offset, may_be_label and self.token.kind == LABEL)

    cdef inline bint before_name(self) noexcept:
        return not (is_digit(self.tokens.at[0]) or self.tokens.at[0] in b".+-")
