"""The supernodal L D L' factorisation."""
