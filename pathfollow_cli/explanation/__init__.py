"""Why a model has no optimum: an irreducible conflict among its bounds, or a short ray.

certificate -> conflict -> vertex (one LP) -> irreducibility (one factorisation) -> search
"""
