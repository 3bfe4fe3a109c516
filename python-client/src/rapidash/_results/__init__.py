"""What the calls return."""

from rapidash._results.verdict import Finding

__all__ = ["Finding"]  # Pickled reports look for it here.
