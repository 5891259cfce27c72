"""Loads a daemon over loopback, with TLS and a token for each client, then lists a large store."""

import contextlib
import os
import re
import sqlite3
import statistics
import subprocess
import time
from pathlib import Path

from lab import Lab, temporary_lab
from runs import JOBS, median_wall_seconds, print_head, print_row

STORED_JOBS = 100_000
# Clients at once, and jobs in all.
LOADS = [(1, 500), (50, 2000), (500, 2000)]


def peak_mebibytes(process: int) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024


def flush_seconds(folder: Path) -> float:
    times = []
    with (folder / "flushed").open("wb", buffering=0) as file:
        for _ in range(200):
            file.write(bytes(4096))
            start = time.perf_counter()
            os.fdatasync(file.fileno())
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def load(lab: Lab, clients: int, jobs: int) -> None:
    with lab.daemon() as process:
        *lines, total = subprocess.check_output(
            [lab.programs / "load_bench", JOBS / "plates.yaml", lab.address, lab.certificate,
             str(jobs), *lab.tokens[:clients]], text=True).splitlines()
        mebibytes = peak_mebibytes(process)
        stored = {job["id"] for job in lab.ask("list", "--json").result if job["converged"]}
    rows = [line.split() for line in lines]
    lost = jobs - len({row[0] for row in rows} & stored)
    trips, slots, solves = ([1000 * float(row[i]) for row in rows] for i in (1, 2, 3))
    print_row(clients, f"{jobs:,}", lost, f"{jobs / float(total):.0f}",
              f"{statistics.median(solves):.1f}",
              f"{statistics.median(slot - solve for slot, solve in zip(slots, solves)):.1f}",
              f"{statistics.median(trips):.1f}", f"{mebibytes:.0f}")


def fill_store(file: Path) -> None:
    """Copies the first job under new ids, which is quicker than running it so often."""
    with contextlib.closing(sqlite3.connect(file)) as store, store:
        old, user, state, ended, record = store.execute(
            "SELECT id, user, state, ended, record FROM jobs").fetchone()
        for number in range(store.execute("SELECT count(*) FROM jobs").fetchone()[0], STORED_JOBS):
            new = f"{number * 0x9E3779B97F4A7C15 % 2**64:016x}"
            store.execute("INSERT INTO jobs (id, user, state, ended, record) VALUES (?,?,?,?,?)",
                          (new, user, state, ended, record.replace(old.encode(), new.encode())))
            for copy in ("problems SELECT ?, problem FROM problems",
                         "events SELECT ?, number, event FROM events",
                         "chunks SELECT ?, event, part, start, data FROM chunks"):
                store.execute(f"INSERT INTO {copy} WHERE job = ?", (new, old))


def list_large_store(lab: Lab) -> None:
    fill_store(lab.folder / "data" / "jobs.sqlite")
    print_head(f"With {STORED_JOBS:,} stored jobs", "ms")
    start = time.perf_counter()
    with lab.daemon():
        print_row("starting the daemon", f"{1000 * (time.perf_counter() - start):.0f}")
        for command in ("status", "list --limit 100", "list --user user7", "list --state running",
                        "list", "list --json"):
            seconds = median_wall_seconds([lab.ask(*command.split()) for _ in range(3)])
            print_row(f"`denkai {command}`", f"{1000 * seconds:,.0f}")


def main(programs: Path) -> None:
    with temporary_lab(programs, users=max(clients for clients, _ in LOADS)) as lab:
        print(f"The disk flushes in {1000 * flush_seconds(lab.folder):.2f} ms.\n")
        print_head("Clients", "Jobs", "Lost", "Jobs a second", "Solve, ms", "Overhead, ms",
                   "Round trip, ms", "Daemon, MiB", labels=0)
        for clients, jobs in LOADS:
            load(lab, clients, jobs)
        print()
        list_large_store(lab)
