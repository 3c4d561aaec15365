"""What the package raises and warns."""


class InputError(ValueError):
    """A parameter, formula or file cannot be used. The message names the cause."""


class ConvergenceWarning(UserWarning):
    """A result failed its checks, or passed them with a caveat. Its `message` says why."""
