"""Rules that tighten the bounds of a `Domain` without solving a linear program."""
