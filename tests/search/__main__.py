import sys

from tests.search.explorer import search

findings = search(int(sys.argv[1]) if sys.argv[1:] else None)
print(
    f"{findings.states:,} states, {findings.scans:,} scans, {findings.dead_ends} with no way back to stopped"
)
print(findings.violation or "no violation")
sys.exit(bool(findings.violation or findings.dead_ends))
