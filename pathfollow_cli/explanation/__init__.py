"""Why a model has no optimum: an irreducible conflict among its bounds, or a short ray.

certificate -> conflict -> vertex (one LP) -> irreducibility (one factorisation) -> search

A model that only its discrete parts make infeasible has no certificate, and goes to `deletion`.
"""
