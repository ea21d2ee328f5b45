"""Running out of memory cleanly under `ulimit -v` or `ulimit -d`.

When memory is refused, OpenBLAS retries for ever or ends the process, a library that is loading may
crash, and a thread that is starting may hang its parent. So the room for each is tested beforehand.
With no such limit, nothing here does anything.
"""

import errno
import sys

MIB = 1 << 20
# The room to import each package that brings a BLAS, and any other module.
ROOM_FOR_PACKAGE = {"numpy": 104 * MIB, "scipy.linalg": 120 * MIB}
ROOM_FOR_MODULE = 8 * MIB
# A thread's stack if `ulimit -s` is unlimited, and the room that it needs besides.
DEFAULT_STACK, BESIDE_STACK = 8 * MIB, 2 * MIB
# A pool has a thread for each this much room, of which the thread takes about a third.
ROOM_FOR_THREAD = 128 * MIB
# With less room than this, a fault of any kind is put down to memory.
EXHAUSTED = 16 * MIB
# The number of glibc's M_ARENA_MAX.
MOST_ARENAS = -8


def is_limited() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    space, data = resource.getrlimit(resource.RLIMIT_AS), resource.getrlimit(resource.RLIMIT_DATA)
    return not space[0] == data[0] == resource.RLIM_INFINITY


def require_room(size: int) -> None:
    """Raise MemoryError unless this many bytes can be mapped."""
    if size > 0 and is_limited() and not _has_room(size):
        raise MemoryError


def threads_with_room(wanted: int) -> int:
    """So many that their stacks and buffers leave most of the room to the model."""
    while wanted > 1 and is_limited() and not _has_room(wanted * ROOM_FOR_THREAD):
        wanted //= 2
    return wanted


def require_room_for_threads(count: int) -> None:
    if is_limited():
        import resource

        stack = resource.getrlimit(resource.RLIMIT_STACK)[0]
        stack = DEFAULT_STACK if stack == resource.RLIM_INFINITY else stack
        require_room(count * (stack + BESIDE_STACK))


def guard_process() -> None:
    """For a process of our own, before it starts a thread or imports NumPy."""
    if is_limited():
        sys.meta_path.insert(0, _ImportGuard())
        import ctypes

        # glibc would set 64 MiB aside for each thread.
        if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
            libc.mallopt(MOST_ARENAS, 1)


def is_out_of_memory(error: BaseException) -> bool:
    """Whether a fault came from a lack of memory, which libraries report in many ways."""
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, MemoryError) or getattr(cause, "errno", None) == errno.ENOMEM:
            return True
        if isinstance(cause, RuntimeError) and "can't start new thread" in str(cause):
            return True
        if isinstance(cause, ImportError) and "failed to map segment" in str(cause):
            return is_limited()
        cause = cause.__context__
    is_vague = isinstance(error, ImportError | SystemError | RuntimeError)
    return is_vague and is_limited() and not _has_room(EXHAUSTED)


class _ImportGuard:
    """A finder that finds nothing, but refuses an import for which there is no room."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name != "mmap" and not _has_room(ROOM_FOR_PACKAGE.get(name, ROOM_FOR_MODULE)):
            raise MemoryError


def _has_room(size: int) -> bool:
    try:
        import mmap

        mmap.mmap(-1, size, access=mmap.ACCESS_COPY).close()
    except (OSError, ImportError, MemoryError):
        return False
    return True
