"""Runs wtgc on a model's text, and prints the rows of Markdown tables."""

import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any


def solve(binary: str, text: str, *options: str) -> tuple[dict[str, Any], float]:
    """The JSON report, and the seconds of the whole process."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / ("model.xml" if text.startswith("<") else "model.wtg")
        path.write_text(text)
        command = [binary, str(path), "--json", "--max-memory", "2G", *options]
        began = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        taken = time.perf_counter() - began
    report: dict[str, Any] = json.loads(done.stdout or "{}")
    if "value" not in report:
        raise SystemExit(f"wtgc gave no bounds:\n{done.stdout}{done.stderr}")
    return report, taken


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def head(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")
