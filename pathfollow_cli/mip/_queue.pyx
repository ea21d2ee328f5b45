"""The open nodes, in the order of their bounds and then of their estimates."""

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport pop_heap, push_heap
from libcpp.utility cimport move

# Beyond these bytes in all, or this many nodes, nodes are stored without their bases.
cdef double ROOM_FOR_BASES = 2e8, MOST_BASES = 10000


cdef bint comes_later(const Key& a, const Key& b) noexcept nogil:
    if a.bound != b.bound:
        return a.bound > b.bound
    return a.estimate > b.estimate if a.estimate != b.estimate else a.serial < b.serial


@cython.final
cdef class NodeQueue:
    cdef int push(self, Node* node) except -1 nogil:
        """The node is left empty."""
        cdef Node blank
        if self.size_in_bytes > ROOM_FOR_BASES or self.heap.size() > MOST_BASES:
            node.basis, node.tight_cuts = move(blank.basis), move(blank.tight_cuts)
            node.has_basis = False
        if self.free_slots.empty():
            self.free_slots.push_back(self.slots.size())
            self.slots.resize(self.slots.size() + 1)
        cdef int slot = self.free_slots.back()
        self.serial += 1
        self.heap.push_back(Key(node.bound, node.estimate, self.serial, slot))
        push_heap(self.heap.data(), self.heap.data() + self.heap.size(), &comes_later)
        self.free_slots.pop_back()
        self.size_in_bytes += bytes_of(node)
        self.slots[slot] = move(node[0])
        return 0

    cdef int pop(self, Node* node) except -1 nogil:
        self.free_slots.push_back(self.heap[0].slot)
        pop_heap(self.heap.data(), self.heap.data() + self.heap.size(), &comes_later)
        self.heap.pop_back()
        node[0] = move(self.slots[self.free_slots.back()])
        self.size_in_bytes -= bytes_of(node)
        return 0

    cdef double least_bound(self) noexcept nogil:
        return INFINITY if self.heap.empty() else self.heap[0].bound


cdef inline double bytes_of(Node* node) noexcept nogil:
    cdef Py_ssize_t columns = node.basis.basic_columns.size() + node.basis.columns_at_upper.size()
    return (
        2 * (sizeof(Node) + sizeof(Key))
        + sizeof(Bound) * node.path.capacity()
        + 4 * (columns + node.tight_cuts.size() + 2 * node.basis.nonbasic_rows.size())
    )
