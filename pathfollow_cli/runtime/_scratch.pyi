# Only kernels call this module.
