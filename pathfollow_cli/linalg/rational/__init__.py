"""Sparse linear algebra in exact fractions."""
