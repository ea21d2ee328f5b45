"""Sparse matrices: construction, products and scaling."""
