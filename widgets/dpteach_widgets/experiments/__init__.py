"""Each lab's experiments, in a module with the lab's name."""
