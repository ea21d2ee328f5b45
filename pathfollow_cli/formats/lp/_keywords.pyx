"""The spellings of the section keywords of CPLEX LP."""

from ..text._text cimport Word, spells
from ._tokens cimport Tokens


cdef inline Keyword heading(Section section, int tokens) noexcept:
    return Keyword(section, tokens, NULL, False)


cdef inline bint is_sense(Word word, const char* stem) noexcept:
    if word.size < 3 or not spells(Word(word.start, 3), stem):
        return False
    word = Word(word.start + 3, word.size - 3)
    return word.size == 0 or spells(word, "imize") or spells(word, "imise") or spells(word, "imum")


cdef inline bint is_plural_of(Word word, const char* singular) noexcept:
    """With or without the s."""
    return spells(Word(word.start, word.size - (word.start[word.size - 1] in b"sS")), singular)


cdef inline bint before_integers(Tokens tokens) noexcept:
    """On the next line, that word would head a section of its own."""
    if tokens.at_new_line:
        return False
    return tokens.followed_by("integer") or tokens.followed_by("integers")


cdef Keyword semi_keyword(Tokens tokens) noexcept:
    if tokens.followed_by("-continuous"):
        return heading(SEMICONTINUOUS, 3)
    if tokens.followed_by("-integer") or tokens.followed_by("-integers"):
        return heading(SEMIINTEGER, 3)
    if before_integers(tokens):
        return heading(SEMIINTEGER, 2)
    if tokens.followed_by("continuous") and not tokens.at_new_line:
        return heading(SEMICONTINUOUS, 2)
    return heading(SEMICONTINUOUS, 1)


cdef Keyword spelled_keyword(Tokens tokens) noexcept:
    """The keyword that the current name spells, alone or with what follows it."""
    cdef Word word = tokens.token.word
    if is_sense(word, "min"):
        return heading(MINIMIZE, 1)
    if is_sense(word, "max"):
        return heading(MAXIMIZE, 1)
    if (
        spells(word, "subject") and tokens.followed_by("to")
        or spells(word, "such") and tokens.followed_by("that")
        or spells(word, "lazy") and tokens.followed_by("constraints")
    ):
        return heading(ROWS, 2)
    if spells(word, "st") or spells(word, "s.t.") or spells(word, "st.") or spells(word, "s.t"):
        return heading(ROWS, 1)
    if spells(word, "user") and tokens.followed_by("cuts"):
        return heading(CUTS, 2)
    if is_plural_of(word, "bound"):
        return heading(BOUNDS, 1)
    if spells(word, "general") and tokens.followed_by("constraints"):
        return heading(GENERAL_ROWS, 2)
    if spells(word, "gen") or is_plural_of(word, "general"):
        return heading(GENERAL, 1)
    if spells(word, "int") or is_plural_of(word, "integer"):
        return heading(GENERAL, 1)
    if spells(word, "bin") or spells(word, "binary") or spells(word, "binaries"):
        return heading(BINARY, 1)
    if spells(word, "gens") or spells(word, "ints") or spells(word, "bins"):
        return Keyword(BINARY if spells(word, "bins") else GENERAL, 1, NULL, True)
    if is_plural_of(word, "semi"):
        return semi_keyword(tokens)
    if spells(word, "s.c.") or spells(word, "s.i."):
        return Keyword(SEMICONTINUOUS if spells(word, "s.c.") else SEMIINTEGER, 1, NULL, True)
    if spells(word, "p.i."):
        return Keyword(UNSUPPORTED, 1, "partial integers", True)
    if spells(word, "partial") and before_integers(tokens):
        return Keyword(UNSUPPORTED, 2, "partial integers", False)
    if spells(word, "sos"):
        return heading(SETS, 1)
    if spells(word, "pwl") or spells(word, "pwlobj"):
        return Keyword(UNSUPPORTED, 1, "piecewise-linear functions", False)
    return heading(END if spells(word, "end") else NO_SECTION, 1)
