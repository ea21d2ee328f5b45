"""The words with which spreadsheets and people label a row that sums up other rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

# A longer cell is a remark, not a label.
LONGEST_LABEL = 60


def _any_of(words: str, unspaced: str) -> re.Pattern[str]:
    """Whole words, but for those of scripts that put no blanks or only marks between letters."""
    whole, anywhere = "|".join(words.split()), "|".join(unspaced.split())
    return re.compile(rf"(?<![^\W_])(?:{whole})(?![^\W\d_])|{anywhere}", re.IGNORECASE)


_TOTAL = _any_of(
    r"""(?:(?:sub|grand|sous|del)[-\s]?)?tota(?:ls?|le[ns]?|li|lt|ux|al|is) sums?
    (?:zwischen|gesamt)?summe (?:ins)?gesamt (?:gesamt|teil)ergebnis
    somme somma suma summa soma eindtotaal subtotaal i\salt
    yhteensä kokku razem ogółem celkem součet spolu összesen végösszeg ukupno skupaj toplam jumlah
    tổng итого? всего сумма разом всього общо σύνολο المجموع الإجمالي סה"כ कुल Σ""",
    "合计 合計 总计 總計 総計 小计 小計 汇总 集計 합계 총계 소계 รวม",
)
_STATISTIC = _any_of(
    r"""averages? avg mean median overall count minimum maximum std stdev mittelwert durchschnitt
    ergebnis moyenne promedio m[eé]dia gemiddelde? medel(?:värde)? gennemsnit gjennomsnitt
    keskiarvo średnia průměr átlag ortalama среднее""",
    "平均 평균",
)


class Label(NamedTuple):
    row: int
    text: str
    is_certain: bool


def summary_labels(cells: Sequence[str]) -> list[Label]:
    """The cells of a column that look like such a label.

    Total is certain if the cell says nothing else, unlike Total Wine, or if it is in the last row.
    Average may be a grade, so it needs both to be certain, and is no label if it comes up again.
    """
    counts = Counter(map(str.strip, cells))
    labels = []
    for row, cell in enumerate(map(str.strip, cells)):
        if len(cell) > LONGEST_LABEL or not any(map(str.isalpha, cell)):
            continue
        is_total = bool(_TOTAL.search(cell))
        if is_total or (counts[cell] == 1 and _STATISTIC.search(cell)):
            is_bare = not any(map(str.isalnum, _STATISTIC.sub("", _TOTAL.sub("", cell))))
            is_last = row == len(cells) - 1
            labels.append(Label(row, cell, is_bare or is_last if is_total else is_bare and is_last))
    return labels
