"""What a model is, what a solution is, and how accuracy is measured.

    model ── growth, labor, discrete   what a method may ask of an economy
    rule ─── collocation, endogenous   a policy at any state; the most accurate that we can compute
    accuracy                           how far a policy is from those
    solution ── smooth, distribution   what a solver returns

Inside the package, states are arrays: k[n, stocks], and z[n] for the shock. z is a position among a
chain's values, or θ itself for a process that has no chain.
"""
