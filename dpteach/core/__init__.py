"""What a model, a policy and a solution are. There is no solver here.

    model ── growth, labor, discrete             what a method may ask of an economy
    assumptions, method                          what a method needs of a model
    rule                                         a policy at any state
    solution ── smooth, distribution, accuracy   what a solver returns

Inside the package, states are arrays: k[n, stocks], and z[n] for the shock. z is a position among a
chain's values, or θ itself for a process that has no chain.
"""
