"""Inequalities that every solution meets, and that the relaxation's optimum does not."""
