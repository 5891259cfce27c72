"""Runs clang-tidy, skipping each source that has passed before with the same inputs."""

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Warnings are the compiler's business, in the build.
COMMAND = ["clang-tidy-16", "--quiet", "--extra-arg=-Wno-error",
           "--extra-arg=-Wno-unknown-warning-option"]
INCLUDE = re.compile(rb'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)


@functools.cache
def content_of(path: Path) -> bytes:
    return path.read_bytes()


@functools.cache
def tool_version() -> bytes:
    return subprocess.check_output([COMMAND[0], "--version"]).strip().splitlines()[0]


class Source:
    """One translation unit, and all that clang-tidy's verdict on it depends on."""

    def __init__(self, path: Path, command: str, root: Path, build: Path) -> None:
        self.path, self.root, self.build = path, root, build
        self.flags = [flag for flag in shlex.split(command) if flag != "-Werror"]
        named = (Path(flag.removeprefix("-I")) for flag in self.flags)
        self.include_folders = [folder for folder in named
                                if folder.is_relative_to(root) or folder.is_relative_to(build)]

    @functools.cached_property
    def files(self) -> list[Path]:
        """The source and every header of ours that it reaches, generated ones too."""
        found = [self.path]
        for path in found:
            for name in INCLUDE.findall(content_of(path)):
                places = (folder / name.decode() for folder in [path.parent, *self.include_folders])
                header = next((place.resolve() for place in places if place.is_file()), None)
                if header and header not in found:
                    found.append(header)
        return found

    def fingerprint(self) -> str:
        """The same for the same inputs, wherever the checkout and the build are."""
        flags = " ".join(COMMAND + self.flags)
        flags = flags.replace(str(self.build), "BUILD").replace(str(self.root), "ROOT")
        configs = [config for folder in self.path.parents
                   if folder.is_relative_to(self.root)
                   and (config := folder / ".clang-tidy").is_file()]
        digest = hashlib.sha256()
        for part in [tool_version(), flags.encode(), *map(content_of, configs + self.files)]:
            digest.update(hashlib.sha256(part).digest())
        return digest.hexdigest()

    def passes(self) -> bool:
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        stamp = cache / "denkai" / "clang-tidy" / self.fingerprint()
        if stamp.exists():
            return True
        print(f"clang-tidy {self.path.relative_to(self.root)}", flush=True)
        run = subprocess.run([*COMMAND, "-p", self.build, self.path],
                             capture_output=True, text=True, errors="replace")
        if run.returncode != 0:
            print(run.stdout or run.stderr, flush=True)
            return False
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.touch()
        return True


def passes(files: Sequence[Path], root: Path, build: Path) -> bool:
    """Checks each source, and each header through a source that includes it."""
    if not files:
        return True
    sources: dict[Path, Source] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = Path(entry["file"]).resolve()
        if not path.is_relative_to(build):
            sources[path] = Source(path, entry["command"], root, build)

    chosen = [sources[path] for path in files if path in sources]
    unbuilt = []
    for path in files:
        if any(path in source.files for source in chosen):
            continue
        if includer := next((source for source in sources.values() if path in source.files), None):
            chosen.append(includer)
        else:
            unbuilt.append(path)
            print(f"{path.relative_to(root)}: no target of the build uses this file")

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(Source.passes, chosen))
    return all(verdicts) and not unbuilt
