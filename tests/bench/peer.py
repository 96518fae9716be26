"""Serves one peer: a line of JSON in, with a problem and a setting, and a line out, with its neffs and its times.

The process lasts for many solves, so that a peer pays neither for its imports nor for a cold start.
"""

import importlib
import json
import os
import resource
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

from problems import PROBLEMS

Answer = dict[str, Any]


def answer(neffs: Iterable[complex], wall: float, cpu: float) -> Answer:
    return {"neff": [[neff.real, neff.imag] for neff in map(complex, neffs)], "wall": wall, "cpu": cpu}


def timed(solve: Callable[[], Iterable[complex]]) -> Answer:
    wall, cpu = time.perf_counter(), time.process_time()
    neffs = solve()
    return answer(neffs, time.perf_counter() - wall, time.process_time() - cpu)


def refuse_network(event: str, _: tuple[Any, ...]) -> None:
    if event in ("socket.connect", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname"):
        raise PermissionError("a peer must solve on this machine")


def main() -> None:
    sys.addaudithook(refuse_network)
    # What a library prints must not mix with the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    module = importlib.import_module(f"{sys.argv[1].lower()}_modes")
    for line in sys.stdin:
        problem, setting = json.loads(line)
        result = module.solve(PROBLEMS[problem], **setting)
        result["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
        print(json.dumps(result), file=answers, flush=True)


if __name__ == "__main__":
    main()
