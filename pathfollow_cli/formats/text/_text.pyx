"""A position in a stream of blocks of lines.

Every block ends in a newline and holds no NUL, so a loop that stops at a newline needs no other
test to stay inside its block. A Word points into a block, and is valid only while that is held.
"""


cdef class Cursor:
    def __init__(self, blocks):
        self.blocks = blocks

    cdef bint refill(self) except -1:
        """Move to the start of the next block, if there is one."""
        block = next(self.blocks, None)
        if block is None:
            return False
        if not block.endswith(b"\n") or b"\0" in block:
            raise ValueError("a block must end in a newline and hold no NUL")
        self.block = block
        self.at = self.block
        self.end = self.at + len(self.block)
        return True
