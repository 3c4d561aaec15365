"""Value iteration on a grid, and the rapid grid search of He and Zhang (2013)."""
