"""The log of a solve as lines of text. Where they go is for the caller to say."""
