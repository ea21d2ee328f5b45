"""What the writers share: restated models, legal names, and arrays of text."""
