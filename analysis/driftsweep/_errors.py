"""What the package raises and warns of."""


class DriftsweepError(Exception):
    """A run failed or was stopped."""


class BadInputError(DriftsweepError, ValueError):
    """A sweep, a results file or an argument cannot be used as it is."""


class SweepWarning(UserWarning):
    """The results stand, but something about them deserves a look."""
