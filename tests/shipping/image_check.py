"""Runs the image's own entry point and health check, as an engine would."""

import json
import os
from signal import SIGKILL, SIGTERM

from container import Container
from support import RUN_3D_JOB, ShippingTest, run

IMAGE = "localhost/denkai"


class Image(ShippingTest):
    def setUp(self):
        super().setUp()
        image = json.loads(run("buildah", "inspect", "--type=image", IMAGE))
        self.config = image["Docker"]["config"]

    def test_has_no_root_and_no_compiler(self):
        container = Container(self, IMAGE)
        self.assertEqual(container.shell("id -u"), "10001")
        self.assertEqual(list(self.config["Volumes"]), ["/data"])
        self.assertEqual(container.shell("stat -c '%u %a' /data"), "10001 700")
        container.shell("! command -v g++ && test ! -e /src")

    def test_meshes_a_3d_job(self):
        self.assert_solved_3d_job(Container(self, IMAGE).shell(RUN_3D_JOB))

    def test_a_job_outlives_its_container(self):
        volume = self.folder / "volume"
        volume.mkdir(0o700)
        os.chown(volume, 10001, 10001)  # as an engine copies it from the image
        form, *health_check = self.config["Healthcheck"]["Test"]
        self.assertEqual(form, "CMD")

        def start():
            container = Container(self, IMAGE, f"--volume={volume}:/data")
            # buildah would cover the mount with a volume of its own.
            run("buildah", "config", "--volume=/data-", container.name)
            return container, *container.start_daemon(
                "env", "DENKAID_LISTEN=127.0.0.1:0", *self.config["Entrypoint"])

        first, address, stop = start()
        first.run("env", f"DENKAID_LISTEN={address}", *health_check)
        job = first.shell(f"denkai example coax | denkai submit - --server {address}")
        stop(SIGKILL)
        first.run("env", f"DENKAID_LISTEN={address}", *health_check, status=1)

        second, address, stop = start()
        self.assert_solved_coax_example(
            second.shell(f"denkai watch {job} --json --server {address} 2>/dev/null"))
        self.assertEqual(stop(SIGTERM), 0)
