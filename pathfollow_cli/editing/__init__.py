"""A model that is changed in place, at a cost in proportion to the change."""
