"""Parses lp_solve's LP dialect into compressed rows, by recursive descent.

    file        = [sense ":"] expression ";" {[constraint | declaration] ";" | sets}
    constraint  = [name ":"] expression relation expression [relation expression]
    declaration = keyword {name | ","}
    sets        = keyword {[name ":"] {name [":" number] | ","} ["<=" number [":" number]] ";"}
    expression  = {term}
    term        = {sign} (number | [number ["*"]] name)
"""

cimport cython
from libc.math cimport INFINITY, NAN, copysign, fabs, fmax, fmin, isfinite, isnan
from libc.stdint cimport int32_t, int64_t

from ..text._lists cimport Entries, Integers, Reals
from ..text._names cimport Names
from ..text._numbers cimport is_infinity
from ..text._text cimport Position, Word, is_digit, spells, text_of
from ._lpsolve_tokens cimport (
    COLON, COMMA, END_OF_FILE, NAME, NUMBER, RELATION, SEMICOLON, SIGN, TIMES, Token, Tokens,
)
from ._relations cimport AT_LEAST, AT_MOST, EQUAL, Interval, mirrored, narrow

import re

from ... import model
from ..text.discrete import StatedSet
from ..text.messages import Fault, Note, Problem
from ..text.spelling import skip_unknown
from .algebraic import colon_in_name

cdef enum:
    NONE = -1

cdef enum Declaration:
    NO_DECLARATION
    FREE
    INTEGER
    BINARY
    SEMICONTINUOUS
    SEMIINTEGER
    ORDERED_SET

cdef double INFINITE_BOUND = model.INFINITE_BOUND
SENSE = re.compile(r"(min|max)(imi[sz]e|imum)?", re.IGNORECASE)


cdef struct Expression:
    double constant
    int64_t mentions  # How many terms name a variable; x + x counts twice, and so is not a bound.
    bint is_empty


cdef Declaration declaration_of(Word word) noexcept:
    if spells(word, "free"):
        return FREE
    if spells(word, "int") or spells(word, "integer"):
        return INTEGER
    if spells(word, "bin") or spells(word, "binary"):
        return BINARY
    if spells(word, "sec"):
        return SEMICONTINUOUS
    if spells(word, "sin"):
        return SEMIINTEGER
    while word.size > 0 and is_digit(word.start[word.size - 1]):
        word.size -= 1
    return ORDERED_SET if spells(word, "sos") else NO_DECLARATION


cdef inline double widened(double limit) noexcept:
    """A limit that counts as infinite must stay so when it is shifted or divided."""
    return copysign(INFINITY, limit) if fabs(limit) >= INFINITE_BOUND else limit


cdef inline bint differs(double stated, double value) noexcept:
    return not isnan(stated) and stated != value


cdef inline int require_finite(double value, int64_t line) except -1:
    if not isfinite(value):
        raise Fault(Problem.INFINITE, line)
    return 0


@cython.final
cdef class Parser:
    """Row 0 of the compressed rows is the objective. A limit or bound that is not stated is NaN."""

    cdef readonly bint maximize
    cdef readonly double constant
    cdef readonly Names columns
    cdef readonly Integers starts, indices
    cdef readonly Reals values, row_lower, row_upper, lower, upper
    cdef readonly list labels
    cdef readonly Entries row_lines, negative_uppers, integers, semicontinuous
    cdef readonly list sets
    # For each column, the line that first names it, and how many terms name it.
    cdef readonly Entries first_uses
    cdef readonly Integers uses

    cdef object notes
    cdef Tokens tokens
    cdef Token* token
    cdef Token* following
    # The first row with each label.
    cdef dict rows
    # Where each column last went in `indices`, so that its repeats in a row add up.
    cdef Integers places
    cdef Py_ssize_t row_start
    cdef int64_t unsigned_terms
    # The keyword, such as sos2, of the sets that are being read, or None.
    cdef str set_keyword

    def __init__(self, blocks, notes):
        self.notes, self.tokens = notes, Tokens(blocks)
        self.token, self.following = &self.tokens.token, &self.tokens.following
        self.columns, self.places, self.labels, self.rows = Names(), Integers(), [], {}
        self.starts, self.indices, self.values = Integers(), Integers(), Reals()
        self.row_lower, self.row_upper, self.row_lines = Reals(), Reals(), Entries()
        self.lower, self.upper = Reals(), Reals()
        self.negative_uppers, self.integers = Entries(), Entries()
        self.first_uses, self.uses = Entries(), Integers()
        self.semicontinuous, self.sets = Entries(), []

    def parse(self):
        self.objective()
        self.semicolon()
        while self.token.kind != END_OF_FILE:
            if self.at_declaration():
                self.declaration()
            elif self.set_keyword is not None:
                self.ordered_set()
            elif self.token.kind != SEMICOLON:
                self.constraint()
            self.semicolon()
        if self.unsigned_terms > 1:
            self.notes.add(Note.NO_OPERATOR, self.token.line, count=self.unsigned_terms - 1)

    # Statements

    cdef int objective(self) except -1:
        cdef int64_t line = self.token.line
        first = text_of(self.token.word)
        sense = SENSE.fullmatch(first)
        if self.label() is not None:
            if not sense:
                raise Fault(Problem.EXPECTED, line, "min: or max:", f"{first}:")
        elif sense:
            raise Fault(Problem.EXPECTED, line, "min: or max:, with the colon", first)
        else:
            self.notes.add(Note.NO_DIRECTION, line)
        self.maximize = not sense or sense[1].lower() == "max"
        self.starts.append(0)
        self.constant = self.expression(1).constant
        require_finite(self.constant, line)
        return self.starts.append(self.indices.size)

    cdef int constraint(self) except -1:
        cdef int64_t line = self.token.line
        cdef Interval limits = Interval(NAN, NAN)
        label = self.label()
        self.row_start = self.indices.size
        cdef Expression left = self.expression(1)
        cdef int relation = self.relation()
        cdef Expression right = self.right_side(-1 if left.mentions else 1)
        if left.is_empty:
            if label is None or right.mentions:
                raise Fault(Problem.NO_LEFT_SIDE, line)
            return self.add_limit(label, relation, right.constant, line)

        cdef double constant = right.constant  # The one that stands beside the terms.
        if self.token.kind == RELATION:
            narrow(&limits, relation, self.far_limit(left, relation, line))
            narrow(&limits, mirrored(relation), left.constant)
        elif right.mentions and not left.mentions:
            narrow(&limits, mirrored(relation), left.constant)
        else:
            if right.mentions:
                require_finite(right.constant, line)
            narrow(&limits, relation, right.constant)
            constant = left.constant
        require_finite(constant, line)
        limits = Interval(widened(limits.lower) - constant, widened(limits.upper) - constant)

        if label is not None or left.mentions + right.mentions > 1:
            return self.row(label, limits, line)
        if self.indices.size == self.row_start:
            raise Fault(Problem.NO_VARIABLE, line)
        return self.bound(limits, line)

    cdef double far_limit(self, Expression left, int relation, int64_t line) except? -1:
        """The number that ends a double inequality."""
        if self.relation() != relation or relation == EQUAL:
            raise Fault(Problem.DIRECTIONS, line)
        cdef Expression last = self.right_side(1)
        if left.mentions or last.mentions:
            raise Fault(Problem.OUTER_VARIABLE, line)
        return last.constant

    cdef int row(self, label, Interval limits, int64_t line) except -1:
        if label is not None:
            self.rows.setdefault(label, len(self.labels))
        self.labels.append(label)
        self.row_lines.append(NONE, NONE, 0, line)
        self.row_lower.append(limits.lower)
        self.row_upper.append(limits.upper)
        return self.starts.append(self.indices.size)

    cdef int add_limit(self, label, int relation, double limit, int64_t line) except -1:
        """Take `name: >= 7`."""
        if label not in self.rows:
            raise Fault(Problem.UNKNOWN_ROW, line, label, among=self.rows)
        cdef Py_ssize_t row = self.rows[label]
        cdef Interval limits = Interval(self.row_lower.items[row], self.row_upper.items[row])
        if relation & (AT_LEAST * (not isnan(limits.lower)) | AT_MOST * (not isnan(limits.upper))):
            raise Fault(Problem.LIMIT_TWICE, line, label)
        narrow(&limits, relation, limit)
        self.row_lower.items[row], self.row_upper.items[row] = limits.lower, limits.upper
        return 0

    cdef int bound(self, Interval limits, int64_t line) except -1:
        """Take the current row's one term as a bound. Of several on a side, the tightest holds."""
        cdef int32_t column = self.indices.items[self.row_start]
        cdef double coefficient = self.values.items[self.row_start]
        self.indices.size = self.values.size = self.row_start
        if coefficient == 0:
            if limits.lower > 0 or limits.upper < 0:
                raise Fault(Problem.ZERO_BOUND, line, self.columns.names[column])
            return 0
        cdef double lower = limits.lower / coefficient + 0.0
        cdef double upper = limits.upper / coefficient + 0.0
        if coefficient < 0:
            lower, upper = upper, lower
        cdef int looser = (lower < self.lower.items[column]) + (upper > self.upper.items[column])
        if looser:
            self.notes.add(Note.LOOSER_BOUND, line, self.columns.names[column], count=looser)
        if upper < 0:
            self.negative_uppers.append(NONE, column, upper, line)
        # Both functions pass over a NaN.
        self.lower.items[column] = fmax(lower, self.lower.items[column])
        self.upper.items[column] = fmin(upper, self.upper.items[column])
        return 0

    cdef inline bint at_declaration(self) noexcept:
        """A keyword can also start a constraint, as its label or its first variable."""
        if self.following.kind != NAME and self.following.kind != SEMICOLON:
            return False
        return declaration_of(self.token.word) != NO_DECLARATION

    cdef int declaration(self) except -1:
        cdef Declaration kind = declaration_of(self.token.word)
        self.set_keyword = text_of(self.token.word) if kind == ORDERED_SET else None
        self.tokens.advance()
        if kind == ORDERED_SET:
            return self.declaration() if self.at_declaration() else self.ordered_set()
        while self.token.kind == NAME or self.token.kind == COMMA:
            if self.token.kind == NAME:
                self.declare(kind)
            self.tokens.advance()
        return 0

    cdef int declare(self, Declaration kind) except -1:
        cdef int32_t column = self.declared_variable()
        if column == NONE:
            return 0
        if kind == SEMICONTINUOUS or kind == SEMIINTEGER:
            self.semicontinuous.append(NONE, column, 0, self.token.line)
        if kind != FREE and kind != SEMICONTINUOUS:
            self.integers.append(NONE, column, 0, self.token.line)
        if kind != FREE and kind != BINARY:
            return 0
        cdef double lower = 0 if kind == BINARY else -INFINITY
        cdef double upper = 1 if kind == BINARY else INFINITY
        if differs(self.lower.items[column], lower) or differs(self.upper.items[column], upper):
            self.notes.add(Note.BOUNDS_REPLACED, self.token.line, text_of(self.token.word))
        self.lower.items[column], self.upper.items[column] = lower, upper
        return 0

    cdef int32_t declared_variable(self) except -2:
        """The column of the current name. If there is none, this warns and returns NONE."""
        cdef int32_t column = self.columns.find(self.token.word)
        if column == NONE:
            name, among = text_of(self.token.word), self.columns.names
            skip_unknown(self.notes, Note.UNKNOWN_VARIABLE, self.token.line, name, among)
        return column

    cdef int ordered_set(self) except -1:
        cdef int64_t line = self.token.line
        if self.token.kind == SEMICOLON:
            return 0
        label = None if self.tokens.before_weight() else self.label()
        members = []
        while self.token.kind == NAME or self.token.kind == COMMA:
            if self.token.kind == NAME:
                members.append(self.member())
            else:
                self.tokens.advance()
        if self.token.kind == RELATION and len(members) == 1 and members[0][1] is None:
            raise Fault(Problem.MISPLACED, line, "a constraint", self.set_keyword)
        stated = StatedSet(self.set_kind(), label, line)
        self.sets.append(stated)
        for member in members:
            if member[0] != NONE:
                stated.add(*member)
        return 0

    cdef tuple member(self):
        """Its column, its weight or None, and its line."""
        line, column, weight = self.token.line, self.declared_variable(), None
        if self.label() is None:
            self.tokens.advance()
        else:
            weight = self.number()
        return column, weight, line

    cdef double set_kind(self) except? -1:
        """That of the keyword, or of the ending  <= kind [: priority].  If both, they agree."""
        digits = self.set_keyword[len("sos"):]
        if self.token.kind != RELATION or self.token.relation != AT_MOST:
            if not digits or self.token.kind != SEMICOLON:
                raise self.unexpected("a member of the set, or <= and the type of the set")
            return float(digits)
        self.tokens.advance()
        if digits and self.token.kind == NUMBER and self.token.value != float(digits):
            raise self.unexpected(f"{digits}, the type of the set")
        cdef double kind = self.number()
        if self.token.kind == COLON:
            self.tokens.advance()
            self.number()
        return kind

    # Parts of statements

    cdef double number(self) except? -1:
        cdef double value = 1
        while self.token.kind == SIGN:
            value *= self.token.value
            self.tokens.advance()
        if self.token.kind != NUMBER:
            raise self.unexpected("a number")
        value *= self.token.value
        self.tokens.advance()
        return value

    cdef inline bint at_label(self) noexcept:
        return self.token.kind == NAME and self.following.kind == COLON

    cdef inline bint at_term(self) noexcept:
        return self.token.kind == SIGN or self.token.kind == NUMBER or self.token.kind == NAME

    cdef object label(self):
        if not self.at_label():
            return None
        label = text_of(self.token.word)
        self.tokens.advance()
        self.tokens.advance()
        return label

    cdef int semicolon(self) except -1:
        if self.token.kind != SEMICOLON:
            raise self.unexpected("a semicolon")
        return self.tokens.advance()

    cdef int relation(self) except -1:
        if self.token.kind != RELATION:
            raise self.unexpected("a relation such as <=")
        cdef int relation = self.token.relation
        self.tokens.advance()
        return relation

    cdef Expression right_side(self, double factor) except *:
        if not self.at_term():
            raise self.unexpected("a number or a variable")
        return self.expression(factor)

    cdef Expression expression(self, double factor) except *:
        """Add the variables' terms, times the factor, to the current row."""
        cdef Expression expression = Expression(0, 0, True)
        while self.at_term():
            if self.token.kind != SIGN and not expression.is_empty:
                if self.at_label():
                    raise self.unexpected("a semicolon")
                if self.unsigned_terms == 0:  # There may be millions, so the rest are only counted.
                    self.notes.add(Note.NO_OPERATOR, self.token.line, text_of(self.token.word))
                self.unsigned_terms += 1
            expression.is_empty = False
            self.term(&expression, factor)
        return expression

    cdef inline int term(self, Expression* expression, double factor) except -1:
        cdef double value = 1
        while self.token.kind == SIGN:
            value *= self.token.value
            self.tokens.advance()
        cdef int64_t line = self.token.line
        if self.token.kind == NUMBER or is_infinity(self.token.word):
            value *= self.token.value if self.token.kind == NUMBER else INFINITY
            self.tokens.advance()
            if self.token.kind == TIMES:
                self.tokens.advance()
            elif self.token.kind != NAME or self.at_label():
                expression.constant += value
                if isnan(expression.constant):
                    raise Fault(Problem.INFINITE, line)
                return 0
        expression.mentions += 1
        return self.add_term(factor * value)

    cdef inline int add_term(self, double coefficient) except -1:
        cdef int64_t line = self.token.line
        cdef int32_t column = self.variable()
        if self.token.kind == TIMES and self.following.kind == NAME:
            raise Fault(Problem.UNSUPPORTED, line, "quadratic terms")
        cdef int32_t place = self.places.items[column]
        if self.row_start <= place < self.indices.size and self.indices.items[place] == column:
            self.values.items[place] += coefficient
        else:
            place = self.places.items[column] = self.indices.size
            self.indices.append(column)
            self.values.append(coefficient + 0.0)
        return require_finite(self.values.items[place], line)

    cdef inline int32_t variable(self) except -1:
        if self.token.kind != NAME:
            raise self.unexpected("a number or a variable")
        if self.following.kind == NAME and self.at_declaration():
            raise self.unexpected("a semicolon")
        cdef int32_t column = self.columns.find(self.token.word)
        if column == NONE:
            column = self.new_column(self.token.word)
        self.uses.items[column] += 1
        self.tokens.advance()
        return column

    cdef int32_t new_column(self, Word name) except -1:
        cdef Py_ssize_t k
        if spells(name, "nan"):
            raise Fault(Problem.NUMBER, self.token.line, text_of(name))
        for k in range(name.size - 1):
            if name.start[k] == c'^' and is_digit(name.start[k + 1]):
                raise Fault(Problem.UNSUPPORTED, self.token.line, "quadratic terms")
        self.first_uses.append(NONE, self.uses.size, 0, self.token.line)
        self.uses.append(0)
        self.places.append(NONE)
        self.lower.append(NAN)
        self.upper.append(NAN)
        return self.columns.add(name)

    cdef object unexpected(self, str expected):
        cdef int64_t line = self.token.line
        found = text_of(self.token.word)
        if self.token.kind == END_OF_FILE:
            return Fault(Problem.UNFINISHED, line, expected)
        if found == "(":
            return Fault(Problem.PARENTHESES, line)
        if found in ("^", "["):
            return Fault(Problem.UNSUPPORTED, line, "quadratic terms")
        if self.token.kind == COLON or self.at_label():
            offset = self.token.word.start - <Position>self.tokens.held
            if name := colon_in_name(self.tokens.held, offset, may_be_label=self.at_label()):
                return Fault(Problem.COLON, line, name)
        return Fault(Problem.EXPECTED, line, expected, found)
