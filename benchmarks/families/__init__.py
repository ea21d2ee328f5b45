"""Seeded families of models."""
