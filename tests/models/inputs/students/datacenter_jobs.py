import heapq
import random
from collections import deque, namedtuple, Counter
import numpy as np
from driftsweep import sim

Job = namedtuple("Job", ["arrival", "size", "kind"])
KINDS = {"small": (0.5, 2), "large": (0.1, 9)}  # rate, mean size
PRICE = [1, 1, 1, 2, 4, 4, 3, 2]


class Server:
    IDLE_POWER = 0.2

    def __init__(self, speed):
        self.speed = speed
        self.jobs = deque()
        self.progress = 0
        self.on = True

    @property
    def work(self):
        return sum(j.size for j in self.jobs) - self.progress

    def step(self, t):
        done = []
        if self.on and self.jobs:
            self.progress += self.speed
            while self.jobs and self.progress >= self.jobs[0].size:
                job = self.jobs.popleft()
                self.progress -= job.size
                done.append(job)
            if not self.jobs:
                self.progress = 0
        return done

    def power(self):
        return self.speed ** 2 if self.on else self.IDLE_POWER


def main(V):
    servers = [Server(s) for s in (1.0, 1.0, 1.5)]
    finished = Counter()
    recent = deque(maxlen=20)
    slowest = []
    for t in sim.slots():
        price = PRICE[(t // 10) % len(PRICE)]
        for kind, (rate, size) in KINDS.items():
            for _ in range(np.random.poisson(rate)):
                a, b = random.sample(servers, 2)  # power of two choices
                target = a if a.work <= b.work else b
                target.jobs.append(Job(t, random.expovariate(1 / size), kind))
        for s in servers:
            s.on = s.work * s.speed > V * price * s.speed ** 2 / 10
            for job in s.step(t):
                finished[job.kind] += 1
                recent.append(t - job.arrival)
                heapq.heappush(slowest, t - job.arrival)
                if len(slowest) > 5:
                    heapq.heappop(slowest)
        sim.record(cost=price * sum(s.power() for s in servers), large=finished["large"],
                   delay=np.mean(recent) if recent else 0, tail=max(slowest, default=0))
    print(finished.most_common())
