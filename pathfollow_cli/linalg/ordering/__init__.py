"""Fill-reducing orderings, and the symbolic analysis of an elimination."""
