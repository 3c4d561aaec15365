"""One module per lab, each with its settings, what it runs, its figures, and the `lab` itself."""
