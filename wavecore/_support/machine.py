"""How much memory this process may have."""

from __future__ import annotations

import contextlib
import functools
import math
import os
from collections.abc import Iterator
from pathlib import Path

_UNKNOWN = 2.0**40  # bytes. Windows does not overcommit, so NumPy's own refusal is prompt.


def _physical() -> float:
    try:
        return float(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    except (AttributeError, ValueError, OSError):
        return _UNKNOWN


def _resource_limits() -> Iterator[float]:
    """What `ulimit -v` and `ulimit -d` allow."""
    if os.name == "posix":
        import resource

        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit


def _limit_files(membership: str, mount: Path) -> Iterator[Path]:
    """The limit of each control group that holds the process, and of every group above it."""
    for line in ["0::/", "0:memory:/", *membership.splitlines()]:
        _, controllers, group = line.split(":", 2)
        if not controllers:  # version 2
            top, name = mount, "memory.max"
        elif "memory" in controllers.split(","):
            top, name = mount / "memory", "memory.limit_in_bytes"
        else:
            continue
        own = Path(group.lstrip("/"))
        yield from (top / folder / name for folder in (own, *own.parents))


def control_group_limit(membership: Path, mount: Path) -> float:
    """The tightest limit of a container or a batch job, such as one of Slurm's."""
    limit, groups = math.inf, ""
    with contextlib.suppress(OSError):
        groups = membership.read_text()
    for path in _limit_files(groups, mount):
        with contextlib.suppress(OSError, ValueError):  # It is absent, or says "max".
            limit = min(limit, float(path.read_text()))
    return limit


@functools.cache
def memory_limit() -> float:
    """In bytes."""
    group = control_group_limit(Path("/proc/self/cgroup"), Path("/sys/fs/cgroup"))
    return min(_physical(), group, *_resource_limits())
