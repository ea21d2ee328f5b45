"""How a node is split."""
