"""Models from blocks of columns and rows."""

import numpy as np
import scipy.sparse as sp

from pathfollow_cli.model import Model


class Builder:
    """Collects blocks of columns and rows. A block is an array of indices, named for its place."""

    def __init__(self):
        self.column_names, self.row_names = [], []
        self.columns, self.rows, self.entries = [], [], []

    def add_columns(self, name, shape, cost=0.0, lower=0.0, upper=np.inf):
        self.columns.append([np.broadcast_to(part, shape).ravel() for part in (cost, lower, upper)])
        return self._name(self.column_names, name, shape)

    def add_rows(self, name, shape, *terms, lower=-np.inf, upper=np.inf):
        """lower <= Σ coefficients × columns <= upper, over the (coefficients, columns) terms."""
        self.rows.append([np.broadcast_to(part, shape).ravel() for part in (lower, upper)])
        rows = self._name(self.row_names, name, shape)
        for coefficients, columns in terms:
            self.add_entries(rows, coefficients, columns)
        return rows

    def add_entries(self, rows, coefficients, columns):
        self.entries.append([p.ravel() for p in np.broadcast_arrays(coefficients, rows, columns)])

    def model(self, name):
        (cost, lower, upper), (row_lower, row_upper), (values, rows, columns) = (
            map(np.concatenate, zip(*blocks, strict=True))
            for blocks in (self.columns, self.rows, self.entries)
        )
        A = sp.coo_array((values, (rows, columns)), shape=(len(row_lower), len(cost)))
        names = {"row_names": self.row_names, "column_names": self.column_names}
        return Model(cost, A, row_lower, row_upper, lower, upper, name=name, **names)

    @staticmethod
    def _name(names, name, shape):
        first = len(names)
        names.extend("_".join([name, *map(str, place)]) for place in np.ndindex(shape))
        return np.arange(first, len(names)).reshape(shape)
