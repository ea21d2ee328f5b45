class Names:
    names: list[str]
