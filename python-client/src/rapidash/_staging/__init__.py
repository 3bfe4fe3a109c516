"""Puts the columns of an input where the engine can map them."""
