"""The method that finishes a quadratic program where the barrier falters."""
