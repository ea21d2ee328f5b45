# Four doubles side by side, for loops that are too short or too odd for a compiler to vectorise.
#
# A function that returns `simd_void` is also compiled for x86 processors that have 256-bit
# registers and fused multiply-add, and the loader picks the version to run. So, as with any BLAS,
# the last bits of a result can differ between processors. Elsewhere a Quad is a plain struct, as it
# is in the checked build, so that both kinds are tested.

cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__OPTIMIZE__) && __GNUC__ >= 8
    #define pf_simd_void __attribute__((target_clones("fma", "default"), flatten)) void
    typedef double pf_quad __attribute__((vector_size(32), aligned(8)));
    #define pf_quad_of(a, b, c, d) ((pf_quad){a, b, c, d})
    #define pf_lane(q, i) ((q)[i])
    #define pf_quad_at(p) (*(const pf_quad*)(p))
    #define pf_put_quad(p, q) ((void)(*(pf_quad*)(p) = (q)))
    #define pf_less_product(q, a, b) ((q) - (a) * (b))
    #else
    #define pf_simd_void void
    typedef struct { double v[4]; } pf_quad;
    static CYTHON_INLINE pf_quad pf_quad_of(double a, double b, double c, double d) {
        pf_quad q = {{a, b, c, d}};
        return q;
    }
    #define pf_lane(q, i) ((q).v[i])
    static CYTHON_INLINE pf_quad pf_quad_at(const double* p) {
        return pf_quad_of(p[0], p[1], p[2], p[3]);
    }
    static CYTHON_INLINE void pf_put_quad(double* p, pf_quad q) {
        p[0] = q.v[0], p[1] = q.v[1], p[2] = q.v[2], p[3] = q.v[3];
    }
    static CYTHON_INLINE pf_quad pf_less_product(pf_quad q, pf_quad a, pf_quad b) {
        for (int i = 0; i < 4; i++) q.v[i] -= a.v[i] * b.v[i];
        return q;
    }
    #endif
    #define pf_all(a) pf_quad_of(a, a, a, a)
    #define pf_total(q) ((pf_lane(q, 0) + pf_lane(q, 2)) + (pf_lane(q, 1) + pf_lane(q, 3)))
    """
    ctypedef void simd_void "pf_simd_void"
    ctypedef struct Quad "pf_quad":
        pass

    Quad quad_of "pf_quad_of"(double a, double b, double c, double d) noexcept nogil
    Quad all_of "pf_all"(double value) noexcept nogil
    Quad quad_at "pf_quad_at"(const double* first) noexcept nogil
    void put_quad "pf_put_quad"(double* first, Quad q) noexcept nogil
    Quad less_product "pf_less_product"(Quad q, Quad a, Quad b) noexcept nogil  # q - a b
    double lane "pf_lane"(Quad q, Py_ssize_t i) noexcept nogil
    double total "pf_total"(Quad q) noexcept nogil

cdef enum:
    QUAD = 4
