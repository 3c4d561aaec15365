"""The lessons' exercises. Right answers are computed by the solvers when they are checked."""
