"""`denkaid --executor slurm` against a real Slurm."""

import contextlib
import os
import random
import signal
import struct
import subprocess
import time
import unittest
import zlib
from pathlib import Path

from harness import COAX, PROGRAMS, SLOW_JOB
from layers import TWO_CELLS
from private_slurm import DEPLOY, enter_namespaces, wait_for
from slurm_case import LONG_JOB, SHORT_OF_TOLERANCE, SlurmCase


class Jobs(SlurmCase):
    def test_the_shipped_config_gives_the_same_numbers_and_files_as_a_local_run(self):
        self.spool = self.home / "a spool; 100% $odd"
        self.start_daemon("--config", DEPLOY / "denkaid.yaml", "--slurm-spool", self.spool,
                          "--slurm-program", PROGRAMS / "denkaid")
        here = self.json("run", COAX, "--server", "none", "--out", "here")
        there = self.json("run", COAX, "--out", "there")
        self.assertEqual(there["outputs"], here["outputs"])
        self.assertTrue((self.home / "here/field.vtu").read_bytes()
                        == (self.home / "there/field.vtu").read_bytes())
        self.assert_ran_once(there["id"])

        self.await_slurm(there["id"], "COMPLETED")
        entry, = self.slurm.jobs(there["id"])
        asked = [entry[key] for key in ["NumCPUs", "MinMemoryNode", "TimeLimit", "Requeue"]]
        self.assertEqual(asked, ["2", "2G", "01:16:00", "0"])
        wait_for(lambda: not self.runs())

    def test_a_node_meshes_a_3d_job(self):
        self.start_daemon()
        result = self.json("run", self.write("job.yaml", TWO_CELLS), "--out", "out")
        self.assertAlmostEqual(result["outputs"]["I"]["value"], 0.04 * 0.03 * (250 + 125), places=6)
        self.assertTrue((self.home / "out/report.html").exists())
        self.await_slurm(result["id"], "COMPLETED")

    def test_each_run_of_a_sweep_is_a_job_of_slurms(self):
        self.start_daemon("--workers=2")
        job = [COAX, "--set", "sweep={a: [0.4, -1, 0.5]}"]
        here = self.json("run", *job, "--server", "none", status=1)["runs"]
        there = self.json("run", *job, status=1)["runs"]
        self.assertEqual([run.get("outputs") for run in there],
                         [run.get("outputs") for run in here])
        self.assertEqual([len(self.slurm.jobs(run["id"])) for run in there], [1, 0, 1])

    def test_progress_streams_and_a_cancel_reaches_slurm(self):
        self.variables.update(DENKAID_WORKERS="2", SECRET="made-up", SBATCH_PARTITION="absent")
        self.start_daemon("--job-threads=2")
        job = self.submit(*SLOW_JOB)
        worker = self.freeze_worker(job)
        self.assertEqual(self.state(job), "running")
        self.assertEqual(self.slurm.jobs(job)[0]["NumCPUs"], "1")
        environment = Path(f"/proc/{worker}/environ").read_text()
        self.assertIn("SLURM_JOB_ID=", environment)
        self.assertNotRegex(environment, "DENKAI|SECRET|SBATCH_")

        self.denkai("cancel", job)
        self.await_slurm(job, "CANCELLED")
        wait_for(lambda: not self.runs() and not Path(f"/proc/{worker}").exists())

    def test_a_pending_job_is_queued_and_slurm_holds_no_more_than_workers(self):
        free_node = self.fill_node()
        self.start_daemon("--workers=2", "--job-threads=1")
        first, second, third = (self.submit(COAX) for _ in range(3))
        wait_for(lambda: self.log().count("is pending") >= 2)
        self.assertEqual([job["state"] for job in self.json("list")], 3 * ["queued"])
        self.assertEqual(self.slurm_states(third), [])

        self.denkai("cancel", first)
        self.await_slurm(first, "CANCELLED")
        self.await_slurm(third, "PENDING")
        self.kill_daemon()
        self.start_daemon("--workers=1", "--job-threads=1")
        free_node()
        for job in [second, third]:
            self.assert_ran_once(job)
            self.await_slurm(job, "COMPLETED")

    def test_a_job_outlives_its_daemon_and_is_reattached(self):
        self.start_daemon()
        job = self.submit(*LONG_JOB)
        worker = self.freeze_worker(job)
        self.daemon.terminate()
        self.assertEqual(self.daemon.wait(), 0)
        self.start_daemon()
        self.assertEqual(self.state(job), "running")

        self.kill_daemon()
        os.kill(worker, signal.SIGCONT)
        self.await_slurm(job, "COMPLETED")
        self.start_daemon()
        self.assert_ran_once(job, SHORT_OF_TOLERANCE)
        self.assertEqual(self.slurm_states(job), ["COMPLETED"])

    def test_kills_at_random_moments_lose_and_repeat_nothing(self):
        self.start_daemon("--job-threads=1")
        jobs = [self.submit(COAX, "--set", f"a={0.2 + i / 50}") for i in range(6)]
        moments = random.Random(1)

        def all_end_after_one_more_kill():
            self.kill_daemon()
            self.start_daemon("--job-threads=1")
            time.sleep(moments.uniform(0, 0.3))
            return not {job["state"] for job in self.json("list")} & {"queued", "running"}

        wait_for(all_end_after_one_more_kill)
        for i, job in enumerate(jobs):
            self.assert_ran_once(job)
            here = self.json("run", COAX, "--set", f"a={0.2 + i / 50}", "--server", "none")
            self.assertEqual(self.json("fetch", job, "--out", "out")["outputs"], here["outputs"])
        wait_for(lambda: not self.runs())

    def test_a_job_is_found_though_sbatch_never_told_its_id(self):
        self.wrap("sbatch", f'$REAL "$@" >/dev/null; kill -9 $PPID; rm {self.home}/bin/sbatch')
        free_node = self.fill_node()
        self.start_daemon()
        self.start("submit", COAX)
        self.assertEqual(self.daemon.wait(), -signal.SIGKILL)
        wait_for(lambda: not (self.home / "bin/sbatch").exists())

        self.start_daemon()
        self.await_log("is pending")
        free_node()
        job = self.json("list")[0]["id"]
        self.assert_ran_once(job)
        self.await_slurm(job, "COMPLETED")

    def test_a_second_process_cannot_write_into_a_run(self):
        self.start_daemon()
        self.freeze_worker(self.submit(*SLOW_JOB))
        run, = self.runs()
        twin = subprocess.run([PROGRAMS / "denkaid", "batch", "1"], cwd=run, capture_output=True)
        self.assertEqual(twin.returncode, 1)
        self.assertIn(b"taken: File exists", twin.stderr)

    def test_damaged_reports_cost_a_try_and_a_task_from_a_newer_release_is_not_solved(self):
        free_node = self.fill_node()
        self.start_daemon("--job-attempts=1", "--job-threads=1")
        damaged, newer = self.submit(COAX), self.submit(COAX)
        for job in [damaged, newer]:
            self.await_slurm(job, "PENDING")
        next(self.spool.glob(f"{damaged}*/reports")).write_bytes(bytes(3))
        task = next(self.spool.glob(f"{newer}*/task"))
        body = task.read_bytes()[8:] + b"\xf8\x07\x01"  # field 127
        length = struct.pack("<I", len(body))
        task.write_bytes(length + struct.pack("<I", zlib.crc32(length + body)) + body)
        free_node()
        self.assertIn("reports are damaged", self.failure(damaged))
        self.assertIn("needs a newer denkaid", self.failure(newer))

    def test_a_refusal_fails_the_job_in_slurms_words(self):
        self.start_daemon("--slurm-options", "partition=absent")
        self.assertIn("invalid partition specified: absent", self.failure(self.submit(COAX)))
        wait_for(lambda: not self.runs())

    def test_memory_is_limited_where_slurm_does_not_enforce_it(self):
        self.start_daemon("--job-memory=40M")
        self.assertIn("memory limit of 40 MiB", self.failure(self.submit(*SLOW_JOB)))

    def test_a_daemon_that_cannot_work_says_so_at_its_start(self):
        def refusal(*flags):
            daemon = self.start("--executor=slurm", "--listen=unix:other.socket", "--data=other",
                                *flags, program="denkaid")
            complaint = daemon.communicate()[1]
            self.assertEqual(daemon.returncode, 1, complaint)
            return complaint

        self.fill_node()
        self.start_daemon()
        job = self.submit(COAX)
        self.await_slurm(job, "PENDING")
        self.assertIn("another daemon is using the spool", refusal("--slurm-spool", self.spool))
        self.kill_daemon()
        self.assertIn(f"holds runs in format 1, for {self.home}/data",
                      refusal("--slurm-spool", self.spool))
        self.assertEqual(self.slurm_states(job), ["PENDING"])
        self.variables["PATH"] = str(self.home)
        self.assertIn("needs sbatch", refusal())


class Faults(SlurmCase):
    def test_a_lost_node_means_a_requeue(self):
        self.start_daemon()
        job = self.submit(*LONG_JOB)
        self.freeze_worker(job)
        self.slurm.kill_node()
        self.slurm.start_node()
        history = self.history(job, SHORT_OF_TOLERANCE)
        self.assertRegex(" ".join(history), r"^queued running 1 [\d ]*queued running 1 [\d ]*succ")
        self.assertIn("lost its node", self.log())
        self.await_slurm(job, "NODE_FAIL", "COMPLETED")

    def test_preemption_does_not_count_against_a_job_and_an_outside_scancel_ends_it(self):
        self.start_daemon("--job-attempts=1")
        job = self.submit(*SLOW_JOB)
        self.freeze_worker(job)
        self.slurm.run("sbatch", "--partition=urgent", "--cpus-per-task=2", "--wrap=true")
        self.await_slurm(job, "PREEMPTED", "RUNNING")
        self.slurm.run("scancel", self.slurm.jobs(job)[1]["JobId"])
        self.assertEqual(self.json("watch", job, status=1)["state"], "cancelled")

    def test_a_job_that_keeps_killing_its_worker_fails_with_the_reason(self):
        self.start_daemon("--job-attempts=2")
        job = self.submit(*SLOW_JOB)
        os.kill(self.freeze_worker(job), signal.SIGKILL)
        wait_for(lambda: len(self.slurm_states(job)) == 2)
        os.kill(self.freeze_worker(job), signal.SIGKILL)
        self.assertRegex(self.failure(job), "on localhost .*worker was killed .*try 2 of 2")
        self.assertEqual(self.slurm_states(job), ["FAILED", "FAILED"])

    def test_slurms_out_of_memory_is_not_tried_again(self):
        # This cluster has no cgroups, so the kill is the test's and the verdict is rewritten.
        self.wrap("squeue", '$REAL "$@" | sed s/FAILED/OUT_OF_MEMORY/')
        self.start_daemon()
        job = self.submit(*SLOW_JOB)
        os.kill(self.freeze_worker(job), signal.SIGKILL)
        self.assertIn("--job-memory", self.failure(job))
        self.assertEqual(len(self.slurm_states(job)), 1)

    def test_a_job_that_slurm_has_forgotten_is_queued_again(self):
        self.slurm.run("scontrol", "update", "PartitionName=main", "State=DOWN")
        self.start_daemon()
        job = self.submit(COAX)
        self.await_log("is pending: PartitionDown")
        self.slurm.stop_controller()
        self.slurm.start_controller("-c")  # a cold start
        self.await_log("no longer knows")
        self.assertEqual(self.json("watch", job)["state"], "succeeded")

    def test_an_outage_of_the_controller_fails_and_repeats_nothing(self):
        self.start_daemon()
        finishing, cancelled = self.submit(*LONG_JOB), self.submit(*SLOW_JOB)
        worker = self.freeze_worker(finishing)
        abandoned = self.freeze_worker(cancelled)
        self.slurm.stop_controller()

        self.denkai("cancel", cancelled)
        waiting = self.submit(COAX)
        os.kill(worker, signal.SIGCONT)
        self.assert_ran_once(finishing, SHORT_OF_TOLERANCE)
        self.await_log("waits for Slurm")
        wait_for(lambda: not Path(f"/proc/{abandoned}").exists())
        self.kill_daemon()
        self.start_daemon()
        self.assertEqual(self.state(waiting), "queued")

        self.slurm.start_controller()
        self.assert_ran_once(waiting)
        wait_for(lambda: not self.runs())
        self.assertEqual([len(self.slurm.jobs(job)) for job in [finishing, cancelled, waiting]],
                         [1, 1, 1])

    def test_a_cancel_that_one_daemon_could_not_pass_on_is_passed_on_by_the_next(self):
        self.wrap("scancel", "exit 1")
        self.fill_node()
        self.start_daemon()
        job = self.submit(COAX)
        self.await_slurm(job, "PENDING")
        self.denkai("cancel", job)
        self.await_log("cannot clear away")
        self.kill_daemon()
        (self.home / "bin/scancel").unlink()
        self.start_daemon()
        self.await_slurm(job, "CANCELLED")

    def test_jobs_wait_for_a_full_spool(self):
        def fill():
            with contextlib.suppress(OSError):
                ballast.write_bytes(bytes(17 << 20))

        self.spool = self.slurm.small_disk
        ballast = self.spool / "ballast"
        self.start_daemon("--slurm-spool", self.spool, "--job-attempts=1")
        fill()
        free_node = self.fill_node()
        job = self.submit(COAX)
        self.await_log("No space left")
        ballast.unlink()

        self.await_slurm(job, "PENDING")
        fill()
        free_node()
        self.await_log("found the spool's disk full")
        ballast.unlink()
        self.assertEqual(self.json("watch", job)["state"], "succeeded")

    def test_a_node_without_the_spool_or_the_program_is_named(self):
        unshared = self.home / "unshared"
        unshared.mkdir()
        self.slurm.run("mount", "-t", "tmpfs", "tmpfs", unshared)
        self.addCleanup(self.slurm.run, "umount", "--lazy", unshared)
        for flag, words in [(f"--slurm-spool={unshared}", "localhost .*nodes must share"),
                            ("--slurm-program=/absent/denkaid", "/absent/denkaid: not found")]:
            self.start_daemon("--job-attempts=1", flag)
            self.assertRegex(self.failure(self.submit(COAX)), words)
            self.kill_daemon()


class TimeLimit(SlurmCase):
    def test_a_job_that_slurm_times_out_fails(self):
        self.start_daemon()
        job = self.submit(*SLOW_JOB)
        self.freeze_worker(job)
        self.slurm.run("scontrol", "update", f"JobId={self.slurm.jobs(job)[0]['JobId']}",
                       "EndTime=now+2")
        self.assertIn("ran past its time limit", self.failure(job))
        self.assertEqual(self.slurm_states(job), ["TIMEOUT"])


if __name__ == "__main__":
    enter_namespaces()
    unittest.main()
