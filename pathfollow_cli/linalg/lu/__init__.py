"""The sparse LU factors of a basis: found by Markowitz's rule, updated by Forrest and Tomlin's."""
