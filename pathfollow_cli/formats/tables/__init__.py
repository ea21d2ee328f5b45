"""Matrices, vectors and tables of observations."""
