"""Describing a model: its statistics, and its geometry if it has two columns."""
