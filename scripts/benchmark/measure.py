"""Runs commands, and takes their time and peak memory."""

import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Job:
    name: str
    command: list[str]
    # Emptied before each run.
    out: Path | None = None
    statuses: tuple[int, ...] = (0,)


@dataclass
class Run:
    name: str
    seconds: float
    megabytes: float
    phases: dict[str, float]

    def show(self) -> None:
        phases = ", ".join(f"{phase} {seconds:.2f}" for phase, seconds in self.phases.items())
        print(f"{self.name:<42}{self.seconds:>8.2f} s{self.megabytes:>7.0f} MB   {phases}")

    def against(self, other: "Run") -> str:
        time, memory = self.seconds / other.seconds, self.megabytes / other.megabytes
        return f"{time:.2f} times the time and {memory:.2f} times the memory"


def measure(job: Job) -> Run:
    if job.out:
        shutil.rmtree(job.out, ignore_errors=True)
    start = time.perf_counter()
    with subprocess.Popen(
        job.command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as child:
        assert child.stderr is not None
        log = child.stderr.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - start
    if child.returncode not in job.statuses:
        sys.exit(f"{' '.join(job.command)} ended with status {child.returncode}:\n{log}")
    lines = (line.split() for line in log.splitlines() if line.startswith("phase "))
    phases = {" ".join(words[1:-1]): float(words[-1]) for words in lines}
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Run(job.name, seconds, megabytes, phases)


def medians(jobs: list[Job], rounds: int) -> list[Run]:
    """Takes the jobs in turn, so that a busy spell slows them all alike, and shows the results."""
    every = [[measure(job) for job in jobs] for _ in range(rounds)]
    by_time = (sorted(runs, key=lambda run: run.seconds) for runs in zip(*every, strict=True))
    middle = [runs[rounds // 2] for runs in by_time]
    for run in middle:
        run.show()
    return middle
