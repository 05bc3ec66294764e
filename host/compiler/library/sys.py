"""What models take from sys."""

from _core import _opaque


class float_info:
    max = 1.7976931348623157e308
    min = 2.2250738585072014e-308
    epsilon = 2.220446049250313e-16


# A double cannot tell this from the true value, which is 1 less.
maxsize = 2**63
stdout = stderr = _opaque("a stream")
