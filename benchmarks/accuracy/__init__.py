"""Accuracy: answers checked against exact arithmetic and HiGHS."""
