from .activity cimport Activity
from .workspace cimport Workspace


cdef void tighten_coefficients(Workspace w, int i, Activity* activity)
