"""Judging points and certificates on the original model, with no code from the iteration."""
