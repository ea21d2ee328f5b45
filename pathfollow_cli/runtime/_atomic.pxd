# Integers that threads share. Each operation is indivisible, and all threads see one order of them.

cdef extern from *:
    """
    #ifdef _MSC_VER
    #define NOMINMAX
    #include <windows.h>
    #define pf_load(p) InterlockedOr((volatile long*)(p), 0)
    #define pf_exchange(p, v) InterlockedExchange((volatile long*)(p), v)
    #define pf_add(p, v) InterlockedExchangeAdd((volatile long*)(p), v)
    #define pf_replace(p, a, b) (InterlockedCompareExchange((volatile long*)(p), b, a) == (a))
    #define pf_give_way() SwitchToThread()
    #define pf_pause() YieldProcessor()
    #else
    #include <sched.h>
    #define pf_load(p) __atomic_load_n(p, __ATOMIC_SEQ_CST)
    #define pf_exchange(p, v) __atomic_exchange_n(p, v, __ATOMIC_SEQ_CST)
    #define pf_add(p, v) __atomic_fetch_add(p, v, __ATOMIC_SEQ_CST)
    #define pf_replace(p, a, b) __sync_bool_compare_and_swap(p, a, b)
    #define pf_give_way() sched_yield()
    #if defined(__x86_64__) || defined(__i386__)
    #define pf_pause() __builtin_ia32_pause()
    #elif defined(__aarch64__)
    #define pf_pause() __asm__ __volatile__("isb")
    #else
    #define pf_pause() ((void)0)
    #endif
    #endif
    """
    int load "pf_load"(int* shared) noexcept nogil
    int exchange "pf_exchange"(int* shared, int new) noexcept nogil
    int fetch_and_add "pf_add"(int* shared, int term) noexcept nogil
    bint replace "pf_replace"(int* shared, int old, int new) noexcept nogil
    void give_way "pf_give_way"() noexcept nogil
    void pause "pf_pause"() noexcept nogil


cdef inline void idle(unsigned int* polls) noexcept nogil:
    """Some 50 ns between polls. Now and then another thread may have the core, if there are few."""
    polls[0] += 1
    if polls[0] % 128:
        pause()
    else:
        give_way()


cdef inline void spin_wait(unsigned int* polls) noexcept nogil:
    """The same, in a wait for work that is under way. It keeps the core for the first 50 µs or so,
    since a busy process that is given it holds it for a whole time slice. A longer spin is wasted
    where the thread that is awaited needs this very core.
    """
    if polls[0] < 1024:
        polls[0] += 1
        pause()
    else:
        idle(polls)
