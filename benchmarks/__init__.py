"""Measurements of speed, memory and quality. `make bench` and `make quality` run them."""
