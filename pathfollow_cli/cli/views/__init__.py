"""What the commands show, each module named for its subject."""
