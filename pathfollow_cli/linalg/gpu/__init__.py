"""Linear algebra on an NVIDIA GPU, through the extra `gpu`."""
