import itertools
import sys
import numpy as np
from scipy.optimize import linear_sum_assignment
from driftsweep import sim

N = 4
LOAD = 0.85
DEBUG = False


def log(*args):
    if DEBUG:
        print(*args, file=sys.stderr)


def traffic():
    lam = np.zeros((N, N))
    for i, j in itertools.product(range(N), repeat=2):
        lam[i, j] = 2 / 3 if i == j else 1 / 3 if j == (i + 1) % N else 0
    return LOAD * lam


def islip(voq, grant_ptr, accept_ptr, iters=2):
    match = {}
    free_out = set(range(N))
    for it in range(iters):
        grants = {i: [] for i in range(N)}
        for j in sorted(free_out):
            reqs = [i for i in range(N) if voq[i][j] > 0 and i not in match]
            if reqs:
                grants[min(reqs, key=lambda i: (i - grant_ptr[j]) % N)].append(j)
        for i, js in grants.items():
            if len(js) == 0:
                continue
            j = min(js, key=lambda j: (j - accept_ptr[i]) % N)
            match[i] = j
            free_out.remove(j)
            if it == 0:
                grant_ptr[j] = (i + 1) % N
                accept_ptr[i] = (j + 1) % N
    return match


def compare(V):
    lam = traffic()
    A, B = np.zeros((N, N), dtype=int), np.zeros((N, N), dtype=int)
    g, a = [0] * N, [0] * N
    for t in sim.slots():
        arr = (np.random.random((N, N)) < lam).astype(int)
        A += arr
        B += arr
        for i, j in islip(A, g, a).items():
            A[i, j] -= 1
        r, c = linear_sum_assignment(-(B ** (1 + 1 / V)))
        B[r, c] -= B[r, c] > 0
        log("slot", t, A.sum(), B.sum())
        sim.record(islip=A.sum(), mwm=B.sum())
