"""A period of a journal, shown again in the console or made into a lesson. The journal is only read."""
