# Everything here is for other kernels, and is declared in _keywords.pxd.
