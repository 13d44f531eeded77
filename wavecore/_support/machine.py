"""How much memory this process may have."""

from __future__ import annotations

import contextlib
import functools
import math
import os
from collections.abc import Iterator
from pathlib import Path

GIB = 2**30  # bytes

_UNKNOWN = 2.0**40  # bytes. Windows does not overcommit, so NumPy's own refusal is prompt.


def _physical_memory() -> float:
    try:
        return float(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    except (AttributeError, ValueError, OSError):
        return _UNKNOWN


def _resource_limits() -> Iterator[float]:
    """What `ulimit -v` and `ulimit -d` allow."""
    if os.name == "posix":
        import resource

        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            soft_limit, _ = resource.getrlimit(kind)
            if soft_limit != resource.RLIM_INFINITY:
                yield soft_limit


def address_space_left() -> float:
    """What `ulimit -v` still allows. The libraries alone take some hundreds of megabytes of it."""
    try:
        pages_in_use = int(Path("/proc/self/statm").read_text().split()[0])
    except OSError:  # Only Linux says.
        return math.inf
    import resource

    soft_limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if soft_limit == resource.RLIM_INFINITY:
        return math.inf
    return soft_limit - pages_in_use * resource.getpagesize()


def _limit_files(membership: str, mount: Path) -> Iterator[Path]:
    """The files with the limit of each control group that holds the process, and those above it.

    Each line of `membership` is "number:controllers:group".
    """
    # A container may see its own group as the root, whatever name the host gives it.
    roots = ["0::/", "0:memory:/"]
    for line in roots + membership.splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers:  # version 2 of control groups
            top = mount
            name = "memory.max"
        elif "memory" in controllers.split(","):  # version 1
            top = mount / "memory"
            name = "memory.limit_in_bytes"
        else:
            continue
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            yield top / folder / name


def control_group_limit(membership: Path, mount: Path) -> float:
    """The tightest limit of a container or a batch job, such as one of Slurm's."""
    try:
        groups = membership.read_text()
    except OSError:
        groups = ""
    limit = math.inf
    for path in _limit_files(groups, mount):
        with contextlib.suppress(OSError, ValueError):  # It is absent, or says "max".
            limit = min(limit, float(path.read_text()))
    return limit


@functools.cache
def memory_limit() -> float:
    """The bytes that the machine, `ulimit` and any container or batch job all allow."""
    group = control_group_limit(Path("/proc/self/cgroup"), Path("/sys/fs/cgroup"))
    return min(_physical_memory(), group, *_resource_limits())
