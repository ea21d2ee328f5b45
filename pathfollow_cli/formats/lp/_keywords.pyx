"""The spellings of the section keywords of CPLEX LP."""

from ..text._text cimport Word, spells
from ._tokens cimport Tokens


cdef inline bint is_sense(Word word, const char* stem) noexcept:
    if word.size < 3 or not spells(Word(word.start, 3), stem):
        return False
    word = Word(word.start + 3, word.size - 3)
    return word.size == 0 or spells(word, "imize") or spells(word, "imise") or spells(word, "imum")


cdef inline bint is_plural_of(Word word, const char* singular) noexcept:
    """With or without the s."""
    return spells(Word(word.start, word.size - (word.start[word.size - 1] in b"sS")), singular)


cdef Keyword spelled_keyword(Tokens tokens) noexcept:
    """The keyword that the current name spells, alone or with what follows it."""
    cdef Word word = tokens.token.word
    if is_sense(word, "min"):
        return Keyword(MINIMIZE, 1, NULL)
    if is_sense(word, "max"):
        return Keyword(MAXIMIZE, 1, NULL)
    if (
        spells(word, "subject") and tokens.followed_by("to")
        or spells(word, "such") and tokens.followed_by("that")
        or spells(word, "lazy") and tokens.followed_by("constraints")
    ):
        return Keyword(ROWS, 2, NULL)
    if spells(word, "st") or spells(word, "s.t.") or spells(word, "st.") or spells(word, "s.t"):
        return Keyword(ROWS, 1, NULL)
    if spells(word, "user") and tokens.followed_by("cuts"):
        return Keyword(CUTS, 2, NULL)
    if is_plural_of(word, "bound"):
        return Keyword(BOUNDS, 1, NULL)
    if spells(word, "general") and tokens.followed_by("constraints"):
        return Keyword(UNSUPPORTED, 2, "general constraints")
    if spells(word, "gen") or is_plural_of(word, "general"):
        return Keyword(GENERAL, 1, NULL)
    if spells(word, "int") or is_plural_of(word, "integer"):
        return Keyword(GENERAL, 1, NULL)
    if spells(word, "bin") or spells(word, "binary") or spells(word, "binaries"):
        return Keyword(BINARY, 1, NULL)
    if spells(word, "semi") and tokens.followed_by("-continuous"):
        return Keyword(UNSUPPORTED, 3, "semi-continuous variables")
    if is_plural_of(word, "semi"):
        return Keyword(UNSUPPORTED, 1, "semi-continuous variables")
    if spells(word, "sos"):
        return Keyword(UNSUPPORTED, 1, "special ordered sets")
    if spells(word, "pwl") or spells(word, "pwlobj"):
        return Keyword(UNSUPPORTED, 1, "piecewise-linear functions")
    return Keyword(END if spells(word, "end") else NO_SECTION, 1, NULL)
