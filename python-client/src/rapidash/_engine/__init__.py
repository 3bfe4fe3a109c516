"""The Java process that does the work, and the calls to it."""
