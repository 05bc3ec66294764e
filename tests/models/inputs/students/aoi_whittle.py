from numpy import *
import matplotlib.pyplot as plt
from driftsweep import sim

N = 8
M = 2  # channels
weights = linspace(1, 2, N)
p = array([0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2])
POLICY = "whittle"


def whittle(age):
    return weights * p * age * (age + (2 - p) / p) / 2


def maxweight(age, x, V):
    return weights * p * age * (age + 2) / 2 + V * p * maximum(x, 0)


def schedule(age, x, V, name):
    if name == "whittle":
        idx = whittle(age) + V * x
    elif name == "mw":
        idx = maxweight(age, x, V)
    elif name == "random":
        idx = random.rand(N)
    else:
        raise ValueError("unknown policy " + name)
    return argsort(-idx)[:M]


def experiment(V):
    age = ones(N)
    x = zeros(N)
    q = 0.3 * p / N
    peak = []
    ages = []
    for t in sim.slots():
        chosen = schedule(age, x, V, POLICY)
        u = zeros(N, dtype=bool)
        u[chosen] = True
        ok = u & (random.rand(N) < p)
        peak.extend(age[ok])
        age = age + 1
        age[ok] = 1
        x = maximum(x + q - ok, 0)
        ages.append(age.copy())
        sim.record(aoi=dot(weights, age) / N, worst=age.max(), debt=x.sum())
    ages = array(ages)
    plt.figure(figsize=(8, 3))
    plt.plot(ages.mean(axis=1))
    plt.title(f"V={V}")
    return mean(peak)
