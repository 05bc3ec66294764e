"""NumPy."""

from _core import _opaque

from numpy.arrays import *
from numpy.elementwise import *
from numpy.making import *
from numpy.products import *
from numpy.reductions import *
from numpy.shaping import *
from numpy.sorting import *

pi = 3.141592653589793
e = 2.718281828459045
inf = float("inf")
nan = float("nan")
newaxis = None
errstate = seterr = set_printoptions = _opaque("a setting of NumPy's")
