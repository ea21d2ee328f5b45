"""What earlier branchings on a column predict for the next (Achterberg and Berthold, CPAIOR 2009).

The gain in the objective counts most. Where that is level, as in a puzzle with no objective, the
shares of children that were pruned and the numbers of bounds that followed decide.
"""

cimport cython
from libc.math cimport NAN, isinf

import numpy as np

cdef double PRUNING_WEIGHT = 1e-2, INFERENCE_WEIGHT = 1e-3
# In a product, a factor counts as at least this share of the mean.
cdef double LEAST_SHARE = 1e-4


@cython.final
cdef class Pseudocosts:
    def __init__(self, int n):
        self.history.assign(2 * n, History(0, 0, 0, 0, 0))

    @property
    def table(self):
        """The mean gains of each column, down and up; NaN where there are none."""
        cdef double[::1] gains = np.empty(self.history.size())
        cdef History* history
        cdef int k
        for k in range(self.history.size()):
            history = &self.history[k]
            gains[k] = history.gain / history.solved if history.solved else NAN
        return gains.base.reshape(-1, 2)

    def start_from(self, const double[:, :] table):
        """Each gain counts as one branching."""
        cdef int j, is_up
        for j in range(table.shape[0]):
            for is_up in range(2):
                if table[j, is_up] >= 0:
                    self.observe(j, is_up, table[j, is_up], 0)

    def learn_from(self, Pseudocosts other):
        """What it has observed since its `forget_news`."""
        cdef int k
        for k in range(other.news.size()):
            record(&self.history[other.news[k].side], other.news[k].gain, other.news[k].inferences)
            record(&self.overall, other.news[k].gain, other.news[k].inferences)

    def forget_news(self):
        self.news.clear()

    cdef int observe(self, int j, bint is_up, double gain, int inferences) except -1 nogil:
        """The gain is for each unit, and is infinite if the child was pruned."""
        record(history_of(self, j, is_up), gain, inferences)
        record(&self.overall, gain, inferences)
        self.news.push_back(Observation(2 * j + is_up, inferences, gain))
        return 0

    cdef double score(self, int j, double down_gain, double up_gain) noexcept nogil:
        cdef History* down = history_of(self, j, False)
        cdef History* up = history_of(self, j, True)
        cdef History* mean = &self.overall
        return (
            both(down_gain, up_gain, mean.gain / max(mean.solved, 1))
            + PRUNING_WEIGHT * both(pruned(down), pruned(up), pruned(mean))
            + INFERENCE_WEIGHT * both(inferred(down), inferred(up), inferred(mean))
        )


cdef inline void record(History* history, double gain, int inferences) noexcept nogil:
    history.tried, history.inferences = history.tried + 1, history.inferences + inferences
    if isinf(gain):
        history.pruned += 1
    else:
        history.solved, history.gain = history.solved + 1, history.gain + max(gain, 0.0)


cdef inline double pruned(History* history) noexcept nogil:
    return <double> history.pruned / max(history.tried, 1)


cdef inline double inferred(History* history) noexcept nogil:
    return history.inferences / max(history.tried, 1)


cdef inline double both(double down, double up, double mean) noexcept nogil:
    """Their product beside the mean's square, brought into the range from 0 to 1."""
    mean = max(mean, 1e-6)
    cdef double product = max(down / mean, LEAST_SHARE) * max(up / mean, LEAST_SHARE)
    return product / (1 + product)
