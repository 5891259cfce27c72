#!/usr/bin/python3
"""Checks the format and lint of the given files, or of every file in the checkout."""

import argparse
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import tidy

ROOT = Path(__file__).resolve().parent.parent
CLANG_FORMAT = "clang-format-16"


def project_files() -> list[Path]:
    listing = subprocess.check_output(
        ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], cwd=ROOT, text=True
    )
    return sorted(path for name in listing.split("\0") if (path := ROOT / name).is_file())


def language_of(path: Path) -> str | None:
    if path.suffix:
        return {".cpp": "c++", ".h": "c++", ".py": "python", ".sh": "shell"}.get(path.suffix)
    first_line = path.read_bytes().partition(b"\n")[0]
    if not first_line.startswith(b"#!"):
        return None
    return "python" if b"python" in first_line else "shell"


def passes(command: Sequence[str], files: Sequence[Path]) -> bool:
    return not files or subprocess.run([*command, *files], cwd=ROOT).returncode == 0


def types_pass(files: Sequence[Path], build: Path) -> bool:
    """Runs mypy on one script at a time, since scripts in different folders share names."""
    mypy = [sys.executable, "-m", "mypy", "--no-error-summary", "--ignore-missing-imports",
            "--check-untyped-defs", f"--cache-dir={build / 'mypy'}"]
    verdicts = []
    for path in files:
        annotations = [] if path.is_relative_to(ROOT / "tests") else ["--disallow-untyped-defs"]
        verdicts.append(passes(mypy + annotations, [path]))
    return all(verdicts)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="files or folders")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="a finished build")
    parser.add_argument("--fix", action="store_true", help="reformat the C++ first")
    options = parser.parse_args()

    files = project_files()
    chosen = [path.resolve() for path in options.files] or [ROOT]
    for choice in chosen:
        if not any(path.is_relative_to(choice) for path in files):
            parser.error(f"{choice} is not part of the project")
    files = [path for path in files if any(path.is_relative_to(choice) for choice in chosen)]
    cpp, python, shell = ([path for path in files if language_of(path) == language]
                          for language in ("c++", "python", "shell"))

    formatting = ["-i"] if options.fix else ["--dry-run", "--Werror"]
    verdicts = {
        "clang-format": passes([CLANG_FORMAT, *formatting], cpp),
        "flake8": passes([sys.executable, "-m", "flake8", "--max-line-length=100"], python),
        "mypy": types_pass(python, options.build.resolve()),
        "shellcheck": passes(["shellcheck"], shell),
        "clang-tidy": tidy.passes(cpp, ROOT, options.build.resolve()),
    }
    failed = [tool for tool, passed in verdicts.items() if not passed]
    count = len(cpp) + len(python) + len(shell)
    print(f"Lint failed: {', '.join(failed)}" if failed else f"Lint is clean in {count} files")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
