"""A benchmark workload as plain arrays, which every peer takes."""

import json
from dataclasses import dataclass, replace
from itertools import product

import numpy as np


@dataclass
class Workload:
    """Topologies share their formats and sizes; links are padded with ones that never work."""

    slots: int
    seeds: int
    quadratic: list  # for each policy
    vs: np.ndarray
    event: float
    data: np.ndarray  # the blank format first, then by ascending data
    rewards: np.ndarray
    max_to_uplink: np.ndarray  # [topology, device]
    max_to_relay: np.ndarray
    first_link: np.ndarray  # [topology, device + 1]
    sources: np.ndarray  # [topology, link]
    targets: np.ndarray
    bounds: np.ndarray  # [topology, uplinks then links, outcome - 1], of a 32-bit draw
    rates: np.ndarray  # [topology, uplinks then links, outcome]

    @property
    def shape(self):
        return (len(self.targets), len(self.quadratic), len(self.vs), self.seeds)

    @property
    def devices(self):
        return self.max_to_uplink.shape[1]

    @property
    def device_slots(self):
        return int(np.prod(self.shape)) * self.devices * self.slots

    def parts(self, lanes):
        """Pieces of about `lanes` device-instances, each with its place in the results."""
        topologies, policies, vs, seeds = self.shape
        seed_step = int(np.clip(lanes // (vs * self.devices), 1, seeds))
        topology_step = max(lanes // (vs * self.devices * seeds), 1)
        by_topology = (
            "max_to_uplink",
            "max_to_relay",
            "first_link",
            "sources",
            "targets",
            "bounds",
            "rates",
        )
        for first in range(0, topologies, topology_step):
            some = slice(first, first + topology_step)
            tables = {name: getattr(self, name)[some] for name in by_topology}
            for policy, seed in product(range(policies), range(0, seeds, seed_step)):
                count = min(seed_step, seeds - seed)
                part = replace(self, quadratic=[self.quadratic[policy]], seeds=count, **tables)
                yield np.s_[some, policy, :, seed : seed + count], part

    def neighbour_tables(self):
        """Each device's outgoing and incoming link numbers, padded with one past the last."""
        tables = []
        for ends in (self.sources, self.targets):
            lists = [
                [np.flatnonzero(row[:count] == n) for n in range(self.devices)]
                for row, count in zip(ends, self.first_link[:, -1], strict=True)
            ]
            degree = max(len(own) for row in lists for own in row)
            table = np.full((len(ends), self.devices, degree), ends.shape[1])
            for t, row in enumerate(lists):
                for n, own in enumerate(row):
                    table[t, n, : len(own)] = own
            tables.append(table)
        return tables


def from_results(results):
    """Reads the expanded topologies back from a driftsweep results file."""
    models = [json.loads(text) for text in results.description.values]
    devices = models[0]["devices"]
    links = max(len(model["links"]) for model in models)
    outcomes = len(models[0]["channels"][0]["rates"])
    ends = np.zeros((len(models), links, 2), np.int32)
    bounds = np.zeros((len(models), devices + links, outcomes - 1), np.uint32)
    rates = np.zeros((len(models), devices + links, outcomes), np.int32)
    first_link = np.zeros((len(models), devices + 1), np.int32)
    for t, model in enumerate(models):
        own = np.array(model["links"]).reshape(-1, 3)
        ends[t, : len(own)] = own[:, :2] - 1
        first_link[t] = np.searchsorted(own[:, 0] - 1, np.arange(devices + 1))
        for i, number in enumerate([*model["uplinks"], *own[:, 2]]):
            channel = model["channels"][number]
            bounds[t, i] = np.round(np.cumsum(channel["p"])[:-1] * 2.0**32)
            rates[t, i] = channel["rates"]
    formats = sorted((f["data"], f["reward"]) for f in models[0]["format_lists"][0])
    return Workload(
        slots=int(results.slots[0]),
        seeds=results.sizes["seed"],
        quadratic=[policy == "quadratic" for policy in results.policy.values],
        vs=results.V.values,
        event=models[0]["events"][0]["probability"],
        data=np.array([0] + [data for data, _ in formats]),
        rewards=np.array([0.0] + [reward for _, reward in formats]),
        max_to_uplink=np.array([model["max_to_uplink"] for model in models], np.int32),
        max_to_relay=np.array([model["max_to_relay"] for model in models], np.int32),
        first_link=first_link,
        sources=ends[..., 0].copy(),
        targets=ends[..., 1].copy(),
        bounds=bounds,
        rates=rates,
    )


def format_limits(work, quadratic):
    """[V, format]: format f + 1 or a richer one is taken while K is below entry f."""
    k = np.arange(int(work.vs.max() * (work.rewards[1:] / work.data[1:]).max()) + 2)[:, None, None]
    d, gain = work.data, work.vs[:, None] * work.rewards
    chosen = (d * (2 * k + d) - 2 * gain if quadratic else k * d - gain).argmin(-1)
    return (chosen[..., None] >= np.arange(1, len(d))).sum(0).astype(np.int32)
