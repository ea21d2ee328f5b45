# C++'s vector, for kernels whose storage grows without the GIL. Unlike Cython's own declaration,
# this one has signed sizes, and turns every failed allocation into a MemoryError. The checked build
# has the C++ library test each index.

cdef extern from "<vector>" namespace "std" nogil:
    cdef cppclass vector[T]:
        vector()
        vector& operator=(vector&) except +
        T& operator[](Py_ssize_t)
        T& back()
        T* data()
        Py_ssize_t size()
        Py_ssize_t capacity()
        bint empty()
        void assign(Py_ssize_t, T) except +
        void resize(Py_ssize_t) except +
        void resize(Py_ssize_t, T) except +
        void push_back(T) except +
        void pop_back()
        void clear()
        void swap(vector&)
