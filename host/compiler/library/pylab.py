"""NumPy, and plots that are never drawn."""

from builtins import abs, max, min, pow, round

from _core import _opaque
from numpy import *
from numpy.random import *

figure = plot = show = xlabel = ylabel = title = legend = grid = subplot = subplots = savefig = (
    hist
) = scatter = bar = semilogx = semilogy = loglog = xlim = ylim = axis = close = clf = (
    tight_layout
) = step = plt = _opaque("something from pylab")
