"""Everything that the readers say, and how a file's own text is made safe to show."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from enum import Enum

from ...errors import InputError, located

# Quoted text is clipped so that a message fits a line of a terminal.
LINE_WIDTH = 76
# Comparing a typo with this many names takes under a second.
NEAREST_AMONG = 20_000

_ONLY_LP = "pathfollow solves models with linear rows, and --relax does not drop these"
_USE_NATIVE = "use the native reader, which is the default"


class Problem(Enum):
    """Why a file is refused: the cause, and the remedy if there is one."""

    # The file as a whole
    UNREADABLE = "cannot read the file: {}", None
    MISSING = "no such file", None
    DIRECTORY = "this is a directory", "name a model file inside it"
    EMPTY = "the file is empty, or holds only comments", None
    BINARY = "this is binary data, not the text of a model", None
    ARCHIVE = "this is a {} file", "unpack it first; only gzip, bzip2 and xz are read directly"
    CUT_SHORT = "the {} data is truncated", "download or copy the file again"
    CORRUPT = "the {} data is corrupt", "download or copy the file again"
    BAD_ENCODING = "the {} text is damaged", "save the file again as UTF-8"
    UNRECOGNISED = (
        "this is not an MPS or LP file",
        "MPS starts with NAME or ROWS, and LP with Minimize, Maximize, min: or max:",
    )
    MATHPROG = (
        "this is a model in MathProg or AMPL, which must be translated first",
        "for MathProg, run: glpsol --check -m MODEL.mod --wlp MODEL.lp",
    )
    NOT_LINEAR = "this .nl file has {}", "only linear and integer models are read from .nl files"
    EMPS = "this is Netlib's compressed form", "expand it with emps"
    LONG_LINE = "the line is longer than the limit of {} MiB", "break it between two terms"
    TOO_LARGE = "the text is larger than the limit of {} GiB", None
    TOO_COMPRESSED = (
        "the file expands to more than {} times its size",
        "if it really is a model, decompress it first",
    )
    TOO_MANY = "the model has more than {} rows, columns or nonzeros", None
    NO_MEMORY = "there is not enough memory to read the model", None

    # Any format
    NUMBER = "'{}' is not a number", None
    DECIMAL_COMMA = "'{}' is not a number", "write a decimal point, and no thousands separator"
    INFINITE = "a coefficient or constant is infinite", "only bounds and right-hand sides may be"
    UNSUPPORTED = "{} are not supported", _ONLY_LP
    EXPECTED = "expected {}, but found '{}'", None
    LOOK_ALIKE = (
        "'{}' is spelled here as '{}', which looks the same but would be another variable",
        "type the name again",
    )
    UNFINISHED = "expected {}, but the file ends", "check whether the file was cut short"

    # Sets and indicators
    SET_KIND = "sets of type {} are not supported", "the types are 1 and 2"
    MEMBER_TWICE = "the set lists '{}' twice", "remove one"
    NO_WEIGHT = (
        "'{}' has no weight, so its place in the order of the set is unclear",
        "give every member a weight",
    )
    UNKNOWN_MEMBER = "the set lists '{}', which is not a variable of the model", None
    NOT_BINARY = (
        "'{}' switches a row on and off, but is not binary",
        "declare it as binary, or as an integer between 0 and 1",
    )
    INDICATOR_TWICE = "row '{}' already has an indicator", "give each indicator its own row"
    CONVERSE = (
        "an indicator that follows from its row is not supported",
        "write one indicator row for each value of the binary",
    )

    # MPS
    NO_ENDATA = "the file ends before ENDATA", "check whether it was cut short; if not, add ENDATA"
    SECTION = "unknown section '{}'", None
    MISPLACED = "{} cannot come after {}", None
    INDENTED = "the section header '{}' is indented", "start it in column 1"
    FIELDS = "expected {}", None
    ROW_TYPE = "unknown row type '{}'", "the types are N, L, G and E"
    BOUND_TYPE = (
        "unknown bound type '{}'",
        "the types are UP, LO, FX, FR, MI, PL, BV, LI, UI, SC and SI",
    )
    ROW_TWICE = "row '{}' is declared twice", "give each row its own name"
    UNDECLARED_ROW = "row '{}' is not declared in ROWS", None
    UNDECLARED_COLUMN = "column '{}' is not declared in COLUMNS", None
    BOTH_TRIANGLES = (
        "{} lists one triangle of Q, but has both orders of '{}' and '{}'",
        "solvers disagree on what that means: drop one, or call the section QMATRIX",
    )
    ASYMMETRIC = (
        "QMATRIX lists both triangles of Q, but is not symmetric in '{}' and '{}'",
        "give both orders the same value; a section with one triangle is QUADOBJ",
    )
    NOT_OBJECTIVE = "OBJNAME names '{}', which is not an N row", None
    CONTRADICTION = "{} is given twice, with different values", None
    REPEATED_ENTRY = (
        "line {} already gives column '{}' an entry in row '{}'",
        "solvers keep one of the two or add them up: write the one value that you mean",
    )
    REPEATED_VALUE = (
        "line {} already gives '{}' {}, with another value",
        "solvers disagree on which counts: remove one",
    )
    CONFLICTING_BOUNDS = (
        "this bound and the one on line {} cannot both hold for '{}'",
        "solvers disagree on which counts: remove one",
    )
    SEMI_ZERO = (
        "some solvers read a semi-continuous bound of 0 as 0, and others as no bound",
        "write 1e30 for no upper bound, or use UP for an upper bound of 0",
    )
    UNDECLARED_SET = "set '{}' is not declared by an S1 or S2 line", None
    KIND_OR_MEMBER = (
        "'{}' could start a new set, or be a member of the one above",
        "indent the members further than the S1 and S2 lines",
    )
    SET_MARKER = "the markers SOSORG and SOSEND must come in pairs, in that order", None
    NOT_CONSTRAINT = "row '{}' is not a constraint, so it cannot have an indicator", None

    # LP
    NO_END = (
        "the file stops before End, so it may have been cut short",
        "if it is whole, add End as its last line",
    )
    ARITHMETIC = (
        "'{}' looks like arithmetic or a list, but would be the name of a new variable",
        "write terms such as 0.5 y - x, with plain signs; or, if it is a name, rename it",
    )
    BLOCK_COMMENT = (
        "'*\\' closes no comment: a comment ends with its line",
        "start every line of the comment with a backslash",
    )
    RIGHT_SIDE = (
        "'{}' follows the right-hand side",
        "keep variables on the left and one number on the right; start each row on a new line",
    )
    STRAY_NUMBER = (
        "there is no sign or relation before '{}'",
        "add one; or, if this is a variable, rename it, as a name cannot start with a digit",
    )
    COLON = (
        "'{}' holds a colon, which ends a row's label and cannot be part of a name",
        "rename it, for example with _ in place of the colon",
    )
    BRACKETS = (
        "a quadratic term of the objective belongs in brackets, with no factor before them",
        "write x^2 + x * y as [ 2 x^2 + 2 x * y ] / 2",
    )
    NOT_HALVED = (
        "the brackets of a quadratic objective must be followed by / 2",
        "solvers disagree on what it means otherwise: write x^2 as [ 2 x^2 ] / 2",
    )
    CONDITION = (
        "the condition before -> must be a binary variable, = and 0 or 1",
        "write the row like this: open = 1 -> x + y <= 5",
    )
    DIRECTIONS = "the two relations of a range must both be <= or both be >=", None
    PARENTHESES = "parentheses cannot group terms", "multiply them out"
    SEMICOLON = (
        "'{}' ends in a semicolon, which CPLEX LP does not use",
        "remove it, or start with min: or max: for lp_solve's dialect",
    )
    OPEN_COMMENT = "the comment is never closed", "end it with */"
    UNKNOWN_ROW = "no earlier row is named '{}'", None
    LIMIT_TWICE = "row '{}' already has a limit on that side", None
    OUTER_VARIABLE = "only the middle of a double inequality may hold variables", None
    NO_LEFT_SIDE = "the relation has nothing on its left", None
    NO_VARIABLE = "the relation holds no variable", None
    ZERO_BOUND = "the bound on '{}' has a coefficient of 0 and cannot hold", None

    # pysmps
    PYSMPS = "pysmps {}", _USE_NATIVE
    PYSMPS_SIZE = (
        "{} rows by {} columns is too large for the dense matrix of pysmps, "
        "which is limited to {} entries and {} on a side",
        _USE_NATIVE,
    )


class Note(Enum):
    """What is read in a way that the author, or another solver, might not expect."""

    TYPO = "'{}' is used only once, and is a variable of its own; did you mean '{}'?"
    TIED_WEIGHTS = (
        "'{}' has the weight of an earlier member of its set, and is placed after it; "
        "some solvers refuse that"
    )
    LOW_SEMI = (
        "semi-continuous column '{}' has a lower bound of 0 or less, which is kept; "
        "some solvers raise it to 0 or 1"
    )
    CROSSED_SEMI = "semi-continuous column '{}' has its lower bound above its upper, so it is 0"

    OTHER_SET = "set '{}' is ignored; only the first {} set, '{}', is used"
    REPEATED_PRODUCT = "Q has a second entry for '{}' and '{}'; the two are added"
    SPLIT_COLUMN = "column '{}' resumes after other columns; its parts are read as one column"
    UNKNOWN_COLUMN = "the bound on '{}' is skipped, as COLUMNS has no such column"
    OBJECTIVE_RHS = (
        "the RHS of the objective gives it the constant {}; some solvers use the opposite sign"
    )
    SENSE_COMMENT = "maximising, as PuLP's *SENSE comment says; other solvers minimise this file"
    OBJNAME = "the objective is '{}', as OBJNAME says; some solvers use the first N row"
    NO_OBJECTIVE = "there is no N row, so the objective is 0"
    FREE_RANGE = "the range on N row '{}' is ignored"
    NEGATIVE_UP = (
        "'{}' has a negative upper bound and no lower bound, so its lower bound is -inf; "
        "some solvers keep 0"
    )
    MARKED_BINARY = "integer column '{}' has no bounds, so it lies in [0, 1]"
    BARE_SEMI = "the semi-continuous bound of '{}' has no value, so it sets no upper bound"
    OFF_GRID = "this record is off the fixed columns that line {} needs, and is split at blanks"
    USER_CUTS = "user cuts are not part of the model, and are dropped"

    LEFT_CONSTANT = "the constant {} is moved to the right-hand side; some solvers drop it"
    NEGATIVE_UPPER = (
        "'{}' has a negative upper bound and keeps its lower bound of 0, "
        "which makes the model infeasible; state a lower bound such as -inf"
    )
    WIDE_BINARY = "'{}' is binary, so it lies in [0, 1]; some solvers keep its wider bounds"
    FIRST_OBJECTIVE = "the file has {} objectives, and only the first is used"
    AFTER_END = "the text after End is ignored"
    KEYWORD_NAME = "'{}' is read as a keyword, though a variable has that name"
    REPEATED_LABEL = "an earlier row is also named '{}'; this one becomes '{}'"
    NO_DIRECTION = "the objective has neither min: nor max:, so it is maximised"
    NO_OPERATOR = "there is no sign before '{}', so it is added, as lp_solve does"
    LOOSER_BOUND = "'{}' already has a tighter bound, which is kept"
    BOUNDS_REPLACED = "the declaration of '{}' replaces the bounds stated for it"
    UNKNOWN_VARIABLE = "the declaration of '{}' is skipped, as there is no such variable"


class Fault(Exception):
    """A problem at a line. `words` fill its cause; the last is the offending one."""

    def __init__(
        self, problem: Problem, line: int | None = None, *words: object, among: Iterable[str] = ()
    ) -> None:
        super().__init__(problem, line, *words)
        self.problem, self.line, self.words = problem, line, [str(word) for word in words]
        self.among = among
        """The names of which the offending word may be a typo."""

    def as_error(self, path: str, text: str = "") -> InputError:
        """The error to show, given the text of the line."""
        cause, remedy = self.problem.value
        word = self.words[-1] if self.words else ""
        if (name := nearest(word, self.among)) is not None:
            remedy = f"did you mean '{excerpt(name, LINE_WIDTH)}'?"
        shown = excerpt(text.strip(" \t").replace("\t", " "), LINE_WIDTH, word)
        return InputError(_fill(cause, self.words), path, self.line, shown or None, remedy)


def not_a_number(line: int, word: str) -> Fault:
    comma = "," in word and any(character.isdigit() for character in word[:2])
    return Fault(Problem.DECIMAL_COMMA if comma else Problem.NUMBER, line, word)


class Notes:
    """The warnings about one file. Each kind is told once, at its first line, with a count."""

    def __init__(self) -> None:
        self._first: dict[tuple[Note, str], tuple[int, str]] = {}
        self._count: dict[tuple[Note, str], int] = {}

    def add(
        self,
        note: Note,
        line: int,
        *words: object,
        count: int = 1,
        about: str = "",
        among: Iterable[str] = (),
    ) -> None:
        """Notes of one kind are folded together if they are `about` the same thing.

        The first word may be a typo of one of the names `among`.
        """
        key = note, about
        if key not in self._first:
            cause = _fill(note.value, words)
            if among and (name := nearest(str(words[0]), among)) is not None:
                cause += _fill("; did you mean '{}'?", [name])
            self._first[key] = line, cause
        self._count[key] = self._count.get(key, 0) + count

    def messages(self, path: str) -> list[str]:
        messages = []
        for key, (line, cause) in sorted(self._first.items(), key=lambda item: item[1][0]):
            more = self._count[key] - 1
            cause += f" (and {more} more like it)" if more else ""
            messages.append(located("warning", cause, path, line))
        return messages


def printable(text: str) -> str:
    """The text with every character that a terminal would obey, or hide, spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def excerpt(text: str, width: int, around: str = "") -> str:
    """About `width` characters of the text, printable, which include `around` if it occurs."""
    start = max(0, min(text.find(around) - width // 2, len(text) - width))
    stop = start + width
    return "..." * (start > 0) + printable(text[start:stop]) + "..." * (stop < len(text))


def nearest(word: str, names: Iterable[str]) -> str | None:
    """The name that the word most resembles, whatever the case, if any comes close."""
    word = word.lower()[:LINE_WIDTH]
    letters = set(word)
    # A cheap measure picks the candidates for the costly one.
    similar = sorted(
        (name for name in names if abs(len(name) - len(word)) <= max(2, len(word) // 2)),
        key=lambda name: len(letters.symmetric_difference(name.lower())),
    )
    spellings = {name.lower(): name for name in similar[:NEAREST_AMONG]}
    matches = difflib.get_close_matches(word, spellings, n=1, cutoff=0.5)
    return spellings[matches[0]] if matches else None


def _fill(template: str, words: Iterable[object]) -> str:
    return template.format(*(excerpt(str(word), LINE_WIDTH) for word in words))
