"""Runs the peers' scripts in freefem/ and getdp/, and checks their answers."""

import re
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from runs import HERE, measure, read_cases, worst_error

CASES = read_cases("cases.yaml")
TITLES = {
    "freefem": "FreeFem++",
    "freefem-adapt": "FreeFem++, adaptmesh",
    "freefem-mapped": "FreeFem++, bispherical",
    "getdp": "Gmsh + GetDP",
}

FREEFEM_PATHS = {
    "FF_INCLUDEPATH": str(HERE / "freefem"),
    "FF_LOADPATH": "/usr/lib/freefem++",  # Debian's own setting names a folder that is not there
}
# Spares GetDP the start of an MPI daemon, and the probing of networks.
WITHOUT_MPI = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1",
               "OMPI_MCA_btl": "self"}
# Gmsh's flags, GetDP's problem, and the fastest solver that was found for it.
GETDP_PLANAR = ("-2 -order 2", "capacitance.pro",
                "-petsc_prealloc 30 -pc_type cholesky -pc_factor_mat_solver_type cholmod")
GETDP_OTHERS = {
    "cube": ("-3", "cube.pro", "-petsc_prealloc 130 -ksp_type cg -pc_type icc -ksp_rtol 1e-4"),
    "charged-square": ("-2 -order 2", "poisson.pro",
                       "-petsc_prealloc 20 -ksp_type cg -pc_type hypre -ksp_rtol 1e-8"),
}


@dataclass
class Answer:
    seconds: float  # of CPU, in all its processes
    mebibytes: float  # of the largest
    unknowns: int
    error: float


def error_of(name: str, words: list[str]) -> float:
    return worst_error([float(word) for word in words], CASES[name]["exact"])


def run_freefem(name: str, script: str, settings: str) -> Answer:
    run = measure(["FreeFem++-nw", "-v", "0", f"{HERE}/freefem/{script}.edp", *settings.split()],
                  FREEFEM_PATHS, weigh=False)
    return Answer(run.seconds, run.mebibytes, int(re.findall(r"unknowns (\d+)", run.printed)[-1]),
                  error_of(name, run.printed.strip().splitlines()[-1].split()))


def run_getdp(name: str, settings: str) -> Answer:
    meshing, problem, solver = GETDP_OTHERS.get(name, GETDP_PLANAR)
    constants = [word for pair in settings.split() for word in ("-setnumber", *pair.split("="))]
    with tempfile.TemporaryDirectory() as folder:
        variables, mesh = WITHOUT_MPI | {"HOME": folder, "TMPDIR": folder}, f"{folder}/mesh.msh"
        gmsh = measure(["gmsh", f"{HERE}/getdp/{name}.geo", *meshing.split(), *constants, "-v", "2",
                        "-format", "msh2", "-bin", "-o", mesh], variables)
        copy = shutil.copy(HERE / "getdp" / problem, folder)  # GetDP writes beside its input
        getdp = measure(["getdp", copy, "-msh", mesh, "-solve", "Run", "-v", "3", *solver.split()],
                        variables)
        value = Path(folder, "value.txt").read_text(encoding="utf-8").split()[1:]
    return Answer(gmsh.seconds + getdp.seconds, max(gmsh.mebibytes, getdp.mebibytes),
                  int(re.findall(r"(\d+) Dofs", getdp.printed)[-1]), error_of(name, value))


def run_script(peer: str, name: str, target: float) -> Answer:
    """Ends the benchmark if the script misses the error that it was tuned for."""
    settings = CASES[name]["peers"][peer][target]
    if peer == "getdp":
        answer = run_getdp(name, settings)
    else:
        answer = run_freefem(name, f"{name}-mapped" if peer == "freefem-mapped" else name, settings)
    if not answer.error <= target:
        sys.exit(f"{name}: {TITLES[peer]} is off by {answer.error:.1e}, not {target:.0e}")
    return answer
