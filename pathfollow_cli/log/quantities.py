"""Quantities as people write them."""


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def sizes(rows: int, columns: int, nonzeros: int) -> str:
    return f"{counted(rows, 'row')}, {counted(columns, 'column')}, {counted(nonzeros, 'nonzero')}"


def duration(seconds: float) -> str:
    if seconds < 0.01:
        return f"{seconds * 1000:.1f} ms"
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:,.2f} s"


def percentage(share: float) -> str:
    """A share above 0 never looks like 0."""
    if 0 < share < 5e-5:
        return "<0.01%"
    return f"{share:.2%}" if share < 1 else f"{share:.0%}" if share < 100 else ">9999%"
