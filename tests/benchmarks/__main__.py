"""Runs the speed benchmarks, or those named: `make bench ARGS="flood scan"`."""

import subprocess
import sys

SPEED = ("flood", "scan", "service", "endurance", "telemetry", "console", "tables")

failed = []
for name in sys.argv[1:] or SPEED:
    print(f"\n== {name}", flush=True)
    # Each in a process of its own, so that one's imports and garbage do not weigh on the next.
    if subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}"], check=False).returncode:
        failed.append(name)
sys.exit(f"could not run: {', '.join(failed)}" if failed else 0)
