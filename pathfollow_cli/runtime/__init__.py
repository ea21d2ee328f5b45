"""Limits, checkpoints, threads, and what the machine offers."""
