"""Checks on the arrays that a caller passes, before any kernel sees them."""
