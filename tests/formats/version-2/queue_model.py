from driftsweep import sim


def model(V, load):
    Q = 0
    for _ in sim.slots():
        sim.record(backlog=Q, both=[Q, V])
        Q = max(Q + sim.poisson(load) - 1, 0)
