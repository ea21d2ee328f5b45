"""AMPL's .nl files, as Gay describes them in "Writing .nl Files" (Sandia, 2005)."""
