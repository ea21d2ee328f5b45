"""Answers, traces and reports as JSON, out and back in."""
