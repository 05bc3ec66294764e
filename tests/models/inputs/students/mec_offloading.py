"""MEC offloading w/ Lyapunov. TODO clean up"""
import math
import time
import numpy as np
import matplotlib.pyplot as plt
from driftsweep import sim

params = dict(N=5, B=1e6, N0=1e-13, kappa=1e-27, fmax=1e9, pmax=0.5, L=737.5, tau=1e-3, Amax=4000)
T = 10000


class Device(object):
    count = 0

    def __init__(self, dist):
        self.id = Device.count
        Device.count += 1
        self.dist = dist
        self.Q = 0.0
        self.energy = []

    def channel(self):
        h = (np.random.randn() + 1j * np.random.randn()) / np.sqrt(2)
        return abs(h) ** 2 * 1e-4 * self.dist ** -4

    def local(self, V):
        f = min(params["fmax"], math.sqrt(self.Q * params["tau"] / (3 * params["kappa"] * V * params["L"])))
        return f * params["tau"] / params["L"], params["kappa"] * f ** 3

    def offload(self, V):
        g = self.channel()
        B = params["B"] / params["N"]
        p = self.Q * params["tau"] * B / (V * np.log(2)) - params["N0"] / g
        p = np.clip(p, 0, params["pmax"])
        return B * params["tau"] * np.log2(1 + g * p / params["N0"]), p


def main(V):
    start = time.time()
    V = V * 1e6
    devs = [Device(np.random.uniform(50, 150)) for _ in range(params["N"])]
    Qs = np.zeros((T, params["N"]))
    for t in sim.slots():
        power = 0
        for d in devs:
            dl, pl = d.local(V)
            dr, pr = d.offload(V)
            d.Q = max(d.Q - dl - dr, 0) + np.random.uniform(0, params["Amax"])
            d.energy.append(pl + pr)
            power += pl + pr
            Qs[t, d.id] = d.Q
        sim.record(power=power, backlog=Qs[t].mean())
    print("took", time.time() - start)
    fig, ax = plt.subplots()
    ax.plot(Qs)
    fig.savefig("queues.png")
