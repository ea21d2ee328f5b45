"""Clp's barrier through its C interface, for warm runs. A whole process is the `clp` program."""

import ctypes
import os
from ctypes import c_char_p, c_double, c_int, c_void_p
from ctypes.util import find_library

STATUSES = {0: "optimal", 1: "infeasible", 2: "unbounded", 3: "time_limit"}


class Solver:
    def __init__(self, path, limit, threads, crossover):
        if not (library := find_library("Clp")):
            raise SystemExit("libClp is not installed")
        self.clp = ctypes.CDLL(library)
        self.clp.Clp_newModel.restype = c_void_p
        self.clp.Clp_objectiveValue.restype = c_double
        self.path, self.limit, self.model = path, limit, None
        self.crossover = crossover == "on"

    def reset(self):
        if self.model:
            self.clp.Clp_deleteModel(self.model)
        self.model = c_void_p(self.clp.Clp_newModel())
        self.clp.Clp_setLogLevel(self.model, c_int(0))
        keep_names, ignore_errors = c_int(0), c_int(0)
        path = c_char_p(os.fsencode(self.path))
        if self.clp.Clp_readMps(self.model, path, keep_names, ignore_errors):
            raise SystemExit(f"Clp cannot read {self.path}")
        self.clp.Clp_setMaximumSeconds(self.model, c_double(self.limit))

    def solve(self):
        if self.crossover:
            self.clp.Clp_initialBarrierSolve(self.model)
        else:
            self.clp.Clp_initialBarrierNoCrossSolve(self.model)

    def outcome(self):
        status = self.clp.Clp_status(self.model)
        return (
            STATUSES.get(status, f"status {status}"),
            self.clp.Clp_objectiveValue(self.model),
            self.clp.Clp_numberIterations(self.model),
        )
