"""For other kernels only: see the .pxd file."""
