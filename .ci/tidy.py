"""Runs clang-tidy, skipping each source that has passed before with the same inputs.

Most of its time goes on library headers, so sources with the same flags are joined into one. Any
that draws a complaint there is then checked alone, and that verdict counts.
"""

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Warnings are the compiler's business, in the build.
COMMAND = ["clang-tidy-16", "--quiet", "--extra-arg=-Wno-error",
           "--extra-arg=-Wno-unknown-warning-option"]
INCLUDE = re.compile(rb'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
PRIVATE_PART = re.compile(rb"^namespace \{$(.*?)^\}  // namespace$", re.MULTILINE | re.DOTALL)
DEFINED_NAME = re.compile(
    rb"^(?:(?:class|struct|enum class|enum) (\w+)|(?=[a-zA-Z\[]).*?(\w+) ?[({=])", re.MULTILINE)
CLOSING = re.compile(rb"\s*(?:\}  // namespace \S+\s*)*")
USED_NAME = re.compile(rb"^using [\w:]*::(\w+);", re.MULTILINE)
BATCH_SIZE = 16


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
        words = shlex.split(command)
        self.flags = [flag for flag in words[1:words.index("-o")] if flag != "-Werror"]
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

    @functools.cached_property
    def text_to_join(self) -> bytes:
        """A private part that nothing follows, as in a test, gets a namespace of its own."""
        text = content_of(self.path)
        part = PRIVATE_PART.search(text)
        if not part or not CLOSING.fullmatch(text, part.end()):
            return text
        name = hashlib.sha256(text).hexdigest()[:8].encode()
        return b"%snamespace { namespace part_%s {%s}}%s" % (
            text[:part.start()], name, part[1], text[part.end():])

    @functools.cached_property
    def private_names(self) -> set[bytes]:
        """Roughly. Two sources that share one could not be joined."""
        parts = PRIVATE_PART.findall(self.text_to_join)
        return {b"".join(groups) for part in parts for groups in DEFINED_NAME.findall(part)}

    @functools.cached_property
    def has_idle_using(self) -> bool:
        """Among others, their uses of the name would hide that."""
        text = content_of(self.path)
        return any(len(re.findall(rb"\b%s\b" % name, text)) == 1
                   for name in USED_NAME.findall(text))

    @functools.cached_property
    def stamp(self) -> Path:
        """The same for the same inputs, wherever the checkout and the build are."""
        flags = " ".join(COMMAND + self.flags)
        flags = flags.replace(str(self.build), "BUILD").replace(str(self.root), "ROOT")
        digest = hashlib.sha256()
        for part in [tool_version(), flags.encode(),
                     *map(content_of, [self.root / ".clang-tidy", *self.files])]:
            digest.update(hashlib.sha256(part).digest())
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        return cache / "denkai" / "clang-tidy" / digest.hexdigest()

    def mark_passed(self) -> None:
        self.stamp.parent.mkdir(parents=True, exist_ok=True)
        self.stamp.touch()

    def run_on(self, path: Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [*COMMAND, f"--config-file={self.root / '.clang-tidy'}", path, "--", *self.flags],
            capture_output=True, text=True, errors="replace")


def batches(sources: Sequence[Source]) -> list[list[Source]]:
    found: list[list[Source]] = []
    for source in sources:
        for batch in found:
            if (len(batch) < BATCH_SIZE and batch[0].flags == source.flags
                    and not (source.has_idle_using or batch[0].has_idle_using)
                    and not any(source.private_names & other.private_names for other in batch)):
                batch.append(source)
                break
        else:
            found.append([source])
    return sorted(found, key=len, reverse=True)


def blamed(batch: Sequence[Source], joined: Path, output: str) -> list[Source]:
    """For each complaint, the source that holds it, or the first that includes its header."""
    owners = [source for source in batch for _ in range(content_of(source.path).count(b"\n"))]
    found: set[Source] = set()
    for name, line in re.findall(r"^(/.*?):(\d+):\d+: error: ", output, re.MULTILINE):
        includers = [source for source in batch if Path(name).resolve() in source.files]
        found.update([owners[int(line) - 1]] if Path(name) == joined else includers[:1] or batch)
    return [source for source in batch if source in found or not found]


def batch_passes(batch: Sequence[Source]) -> bool:
    if not batch:
        return True
    print("clang-tidy", *(source.path.relative_to(source.root) for source in batch), flush=True)
    if len(batch) == 1:
        run = batch[0].run_on(batch[0].path)
        if run.returncode != 0:
            print(run.stdout or run.stderr, flush=True)
            return False
        batch[0].mark_passed()
        return True

    with tempfile.NamedTemporaryFile(suffix=".cpp") as joined:
        joined.write(b"".join(source.text_to_join for source in batch))
        joined.flush()
        run = batch[0].run_on(Path(joined.name))
    suspects = blamed(batch, Path(joined.name), run.stdout) if run.returncode != 0 else []
    verdicts = [batch_passes([source]) for source in suspects]
    others = [source for source in batch if source not in suspects]
    if "clang-diagnostic-error" in run.stdout:  # which may have cut the checks short
        return batch_passes(others) and all(verdicts)
    for source in others:
        source.mark_passed()
    return all(verdicts)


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

    unchecked = [source for source in chosen if not source.stamp.exists()]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(batch_passes, batches(unchecked)))
    return all(verdicts) and not unbuilt
