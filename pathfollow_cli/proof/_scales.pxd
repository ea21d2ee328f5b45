cdef void measure(
    const double[::1] units, const double[::1] sizes, const double[::1] data, double[::1] scales
) noexcept
