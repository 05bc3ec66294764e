import numpy as np
import matplotlib
matplotlib.use("Agg")
import matplotlib.pyplot as plt
from scipy.optimize import brentq
from driftsweep import sim


class Settings:
    n_sub = 4
    battery = 50.0
    p_max = 5.0
    noise = 1.0
    states = ["night", "cloudy", "sunny"]
    harvest = {"night": 0.0, "cloudy": 1.0, "sunny": 4.0}
    P = np.array([[0.9, 0.1, 0.0], [0.1, 0.7, 0.2], [0.0, 0.3, 0.7]])


S = Settings()


def waterfill(g, budget):
    if budget <= 1e-9:
        return np.zeros_like(g)
    f = lambda mu: np.sum(np.maximum(mu - S.noise / g, 0)) - budget
    mu = brentq(f, 0, budget + np.max(S.noise / g) + 1)
    return np.maximum(mu - S.noise / g, 0)


def moving_average(x, w=100):
    return np.convolve(x, np.ones(w), "valid") / w


def run_sim(V):
    E, Q = S.battery / 2, 0
    weather = "night"
    results = {"rate": [], "E": [], "Q": []}
    for t in sim.slots():
        weather = np.random.choice(S.states, p=S.P[S.states.index(weather)])
        g = np.random.rayleigh(1.0, S.n_sub) ** 2
        budget = min(E, S.p_max, Q / (1 + S.battery - E))
        power = waterfill(g, budget)
        rate = np.log2(1 + g * power / S.noise).sum()
        admit = min(max(V / Q - 1, 0), 6) if Q > 0 else 6
        Q = max(Q - rate, 0) + admit
        E = min(E - power.sum() + S.harvest[weather], S.battery)
        assert E >= -1e-6, f"battery went negative at {t}"
        results["rate"].append(rate)
        results["E"].append(E)
        results["Q"].append(Q)
        sim.record(utility=np.log(1 + admit), battery=E, backlog=Q)
    for k, v in results.items():
        plt.plot(moving_average(v), label=k)
    plt.legend()
    plt.savefig("eh.pdf")
