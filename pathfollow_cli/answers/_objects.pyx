"""JSON objects from arrays that are already encoded."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.string cimport memchr, memcpy


def zipped(bytes keys not None, bytes values not None):
    """{key:value,...} from one key on each line, each with its newline, and from [value,...].

    No value may hold a comma.
    """
    cdef Py_ssize_t count = keys.count(b"\n")
    cdef Py_ssize_t value_count = values.count(b",") + (len(values) > 2)
    if count != value_count or len(values) < 2 or keys.rfind(b"\n") + 1 < len(keys):
        raise ValueError("each key must have one value")
    result = PyBytes_FromStringAndSize(NULL, len(keys) + len(values))
    cdef char* out = PyBytes_AS_STRING(result)
    cdef const char* key = keys
    cdef const char* value = <const char*>values + 1
    cdef const char* keys_end = key + len(keys)
    cdef const char* values_end = value + len(values) - 2
    out[0] = c"{"
    for _ in range(count):
        out += 1
        key = copy_until(c"\n", key, keys_end, &out)
        out[0] = c":"
        out += 1
        value = copy_until(c",", value, values_end, &out)
        out[0] = c","
    out[count == 0] = c"}"
    return result


cdef inline const char* copy_until(
    char separator, const char* text, const char* end, char** out
) noexcept:
    """Advances `out`, and returns what follows the separator."""
    cdef const char* found = <const char*>memchr(text, separator, end - text)
    cdef Py_ssize_t length = (end if found == NULL else found) - text
    memcpy(out[0], text, length)
    out[0] += length
    return text + length + 1
