"""What a station is: its file, its signals, its hydraulics, and the tables that users bring."""
