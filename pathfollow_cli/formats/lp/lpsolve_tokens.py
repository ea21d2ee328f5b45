"""The tokens of a file in lp_solve's LP dialect."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..text.messages import Fault, Problem, not_a_number

# Any character beyond ASCII counts as a letter.
_LETTER = r"[^\0-@\[-^`{-\x7f]"
_NAME = rf"{_LETTER}(?:{_LETTER}++|\[[\w,]++\]|[0-9\[\]{{}}.&\#$%~'@^]|/(?![/*]))*+"
_TOKEN = re.compile(
    rf"""[ \t\f\v]*+(?:
        (?P<newline>  (?://.*+)?\n(?:[ \t\n]++|//.*+)*+ )
      | (?P<comment>  /\* )
      | (?P<garbled>  [0-9]++,[0-9]++ | [0-9]*+\.[0-9]*+\.[0-9.]*+ )
      | (?P<number>   (?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)? )
      | (?P<name>     {_NAME} )
      | (?P<relation> [<>]=?|=[<>=]? )
      | (?P<sign>     [-+] )
      | (?P<mark>     . )
    )""",
    re.VERBOSE,
)


class Token(NamedTuple):
    kind: str
    """number, name, relation, sign or mark; or end, with no text, after the last"""
    text: str
    line: int


class Tokens:
    """The current token and the one that follows it."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._rest = _tokens(blocks)
        self.current, self.following = next(self._rest), next(self._rest)

    def pop(self) -> Token:
        token, self.current, self.following = self.current, self.following, next(self._rest)
        return token

    def at_label(self) -> bool:
        return self.current.kind == "name" and self.following.text == ":"


def _tokens(blocks: Iterator[bytes]) -> Iterator[Token]:
    line, last_line, comment_line = 1, 1, 0
    for block in blocks:
        text, at = block.decode(), 0
        while at < len(text):
            if comment_line:
                close = text.find("*/", at)
                stop = len(text) if close < 0 else close + 2
                line += text.count("\n", at, stop)
                at, comment_line = stop, comment_line if close < 0 else 0
                continue
            for match in _TOKEN.finditer(text, at):
                kind, at = match.lastgroup or "", match.end()
                if kind == "newline":
                    line += match[0].count("\n")
                elif kind == "comment":
                    comment_line = line
                    break
                elif kind == "garbled":
                    raise not_a_number(line, match[kind])
                else:
                    last_line = line
                    yield Token(kind, match[kind], line)
    if comment_line:
        raise Fault(Problem.OPEN_COMMENT, comment_line)
    yield from itertools.repeat(Token("end", "", last_line))
