"""Seeded model generators."""
