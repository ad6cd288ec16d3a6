"""The parts of `peers.py`: running solvers, recording runs, and reporting on them."""
