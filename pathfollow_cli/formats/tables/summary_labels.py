"""The words with which spreadsheets and people label a row that sums up other rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

# A longer cell is a remark, not a label.
LONGEST_LABEL = 60


def _any_of(words: str, unspaced: str) -> re.Pattern[str]:
    """Whole words, but for those of scripts that put no blanks or only marks between letters."""
    whole, anywhere = "|".join(words.split()), "|".join(unspaced.split())
    return re.compile(rf"(?<![^\W_])(?:{whole})(?![^\W\d_])|{anywhere}", re.IGNORECASE)


_TOTAL = _any_of(
    r"""(?:sub|grand|sous|del)?tota(?:ls?|le[ns]?|li|lt|ux|al|is) sums? (?:zwischen|gesamt)?summe
    (?:ins)?gesamt (?:gesamt|teil)ergebnis somme somma suma summa soma eindtotaal subtotaal i\salt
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


def summary_labels(cells: Sequence[str]) -> dict[int, str]:
    """The cells of a column that look like such a label, by position.

    A word such as Average is a grade, and no label, if the same cell comes up again.
    """
    labels = {
        cell
        for cell, count in Counter(cells).items()
        if len(cell.strip()) <= LONGEST_LABEL
        and any(map(str.isalpha, cell))
        and (_TOTAL.search(cell) or (count == 1 and _STATISTIC.search(cell)))
    }
    return {k: cell.strip() for k, cell in enumerate(cells) if cell in labels}
