"""Runs models in CPython, for `sim.run` and for `--allow-python`."""
