"""The public functions: they check their arguments, and choose where the work is done."""
