"""Bases: the dual and primal simplex methods, and crossover from an interior point."""
