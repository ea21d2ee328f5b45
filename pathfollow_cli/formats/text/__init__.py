"""What every reader shares: streams, encodings, scanners and messages."""
