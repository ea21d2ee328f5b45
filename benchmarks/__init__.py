"""Measurements of pathfollow, run by `python -m benchmarks NAME`."""
