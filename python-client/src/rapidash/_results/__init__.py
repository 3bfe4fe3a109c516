"""What the calls return."""

from rapidash._display.shown import Finding

__all__ = ["Finding"]  # Pickled reports look for it here.
