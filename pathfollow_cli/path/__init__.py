"""The path-following loop. Each method on it is whole in one folder."""
