"""What this machine offers and what this process uses of it."""

import os
import sys
from functools import cache

_MEMORY_IF_UNKNOWN = 8 << 30
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def processor_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def installed_memory() -> int:
    """Bytes of memory, within the container's limit where there is one."""
    try:
        sizes = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    except (AttributeError, ValueError, OSError):
        return _MEMORY_IF_UNKNOWN
    for path in _CONTAINER_LIMITS:
        try:
            with open(path, "rb") as file:
                sizes.append(int(file.read()))
        except (OSError, ValueError):
            continue
    return min(sizes)


def resident_memory() -> int:
    """Bytes that this process holds now; the peak on macOS, and 0 on Windows."""
    if sys.platform == "linux":
        try:
            with open("/proc/self/statm", "rb") as file:
                return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        except OSError:
            return 0
    elif sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    else:
        return 0
