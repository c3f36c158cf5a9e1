"""Many short, hostile, seeded runs, each judged by the referee."""
