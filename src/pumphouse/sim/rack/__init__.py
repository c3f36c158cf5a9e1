"""The simulated plant's I/O rack: its watchdog, and the ways to reach it with and without a socket."""
