"""The kinds of exercise, and their widget. The solvers compute a right answer when it is needed."""
