"""Takes the .deb through its life in a clean Debian 12, and installs from a fresh clone."""

import os
import re
import shlex
import shutil
from signal import SIGTERM

from container import Container
from support import BUILD, ROOT, RUN_3D_JOB, ShippingTest, run

[DEB] = BUILD.glob("denkai_*.deb")
APT = "DEBIAN_FRONTEND=noninteractive apt-get -y --no-install-recommends"
CONFFILE = "/etc/denkai/denkaid.yaml"
ENABLED = "/etc/systemd/system/multi-user.target.wants/denkaid.service"


class Package(ShippingTest):
    def test_lintian_finds_no_fault(self):
        run("lintian", "--allow-root", "--fail-on=error,warning", DEB)

    def later_version(self):
        tree = self.folder / "later"
        run("dpkg-deb", "--raw-extract", DEB, tree)
        control = tree / "DEBIAN/control"
        control.write_text(re.sub(r"(?m)^Version: .*", r"\g<0>.1", control.read_text()))
        run("dpkg-deb", "-Znone", "--build", tree, self.folder / "later.deb")

    def start_service(self, debian):
        """With the unit's account and command, on a free port."""
        unit = dict(re.findall(r"(?m)^(\w+)=(.*)",
                               debian.shell("cat /lib/systemd/system/denkaid.service")))
        return debian.start_daemon(
            "setpriv", "--reuid", unit["User"], "--regid", unit["Group"], "--init-groups",
            *shlex.split(unit["ExecStart"]), "--listen=127.0.0.1:0")

    def test_a_job_outlasts_upgrade_removal_and_purge(self):
        shutil.copy(DEB, self.folder / "denkai.deb")
        self.later_version()
        debian = Container(self, "localhost/base", f"--volume={self.folder}:/mnt:ro")

        debian.shell(f"apt-get update; {APT} install /mnt/denkai.deb")
        debian.shell(f"test -L {ENABLED}")
        self.assertEqual(debian.shell("dpkg --verify denkai"), "")
        self.assertEqual(debian.shell("stat -c '%U %a' /var/lib/denkai"), "denkai 700")
        self.assert_solved_coax_example(debian.shell(
            "cd /tmp; denkai example coax | denkai run - --json --out out 2>/dev/null; "
            "test -s out/report.html -a -s out/field.png"))
        self.assert_solved_3d_job(debian.shell(RUN_3D_JOB))

        address, stop = self.start_service(debian)
        submit = f"denkai submit /usr/share/denkai/examples/coax.yaml --server {address}"
        debian.shell(f"echo 'workers: 1' >>{CONFFILE}; rm {ENABLED}; {APT} install /mnt/later.deb")
        debian.shell(f"grep -x 'workers: 1' {CONFFILE}; test ! -L {ENABLED}")
        # The old daemon's program has been replaced under it.
        job = debian.shell(submit)
        debian.shell(f"denkai watch {job} --server {address}")
        self.assertEqual(stop(SIGTERM), 0)

        debian.shell(f"{APT} remove denkai; test ! -e /usr/bin/denkaid -a -e {CONFFILE}")
        self.assertIn("/var/lib/denkai are kept", debian.shell(f"{APT} purge denkai"))
        debian.shell("test ! -e /etc/denkai")

        debian.shell(f"{APT} install /mnt/denkai.deb; test -L {ENABLED}")
        address, stop = self.start_service(debian)
        self.assert_solved_coax_example(
            debian.shell(f"denkai fetch {job} --json --server {address}"))


class FreshClone(ShippingTest):
    def test_runs_an_example_once_the_clone_is_gone(self):
        clone, prefix = self.folder / "clone", self.folder / "prefix"
        run("git", "clone", ROOT.as_uri(), clone)
        run(clone / "dev", "build", env=os.environ | {"DENKAI_BUILD_DIR": str(clone / "build")})
        run("cmake", "--install", clone / "build", "--prefix", prefix)
        shutil.rmtree(clone)
        self.assert_solved_coax_example(run(
            "sh", "-c", "denkai example coax | denkai run - --json --out out 2>/dev/null",
            cwd=self.folder, env={"PATH": str(prefix / "bin")}, executable="/bin/sh"))
        self.assertTrue((self.folder / "out/report.html").exists())
