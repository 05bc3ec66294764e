"""Channels and networks for `sim.run`. The program expands them, so that they mean the same."""

import json
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .._errors import BadInputError
from .._plain import plain
from .draws import START, Draws, Stream

EVENT, OBSERVATION, UPLINK, LINK = range(4)


@dataclass(frozen=True)
class Channel:
    """A source for `sim.sample`, in the tables that host/compiler/lower/lower.h describes."""

    bounds: np.ndarray
    values: np.ndarray
    layout: np.ndarray
    chances: np.ndarray | None = None  # of each device to observe each class of event
    stream: Stream | None = None  # if it is one of a network's

    def _outcomes(self, rows: Any, u: Any) -> Any:
        return (self.bounds[np.minimum(rows, len(self.bounds) - 1), :-1] <= u[:, None]).sum(axis=1)

    def sample(self, draws: Draws, shape: tuple[int, ...]) -> Any:
        stream = self.stream or draws.next_stream(may_have_number=True)
        if self.stream:
            shape = np.shape(stream.first)
        flat = (int(np.prod(shape)),)
        first_row, first_value, count, is_markov, is_trace, start = self.layout.T
        if stream not in draws.cursors:
            u = Draws(draws.seed).uniforms(stream._replace(kind=stream.kind + START), flat)
            row = np.where(start < 0, np.floor((u - 2**-33) * count).astype(int), start)
            draws.cursors[stream] = -1, None, np.where(is_trace, row, self._outcomes(first_row, u))
        slot, outcome, cursor = draws.cursors[stream]
        if slot != draws.slot:
            drawn = self._outcomes(
                first_row + is_markov * (1 + cursor), draws.uniforms(stream, flat)
            )
            outcome = np.where(is_trace, cursor, drawn)
            draws.cursors[stream] = (
                draws.slot,
                outcome,
                np.where(is_trace, (cursor + 1) % count, drawn),
            )
        values = self.values[first_value + outcome].reshape(shape)
        if self.chances is None:
            return values
        chances = self.chances[values]
        devices = tuple(range(1, len(chances) + 1))
        return draws.uniforms(Stream(OBSERVATION, devices, 0), chances.shape) < chances


class Network:
    """The argument `network`. One of only devices and links has just the first three."""

    devices: int
    senders: np.ndarray
    receivers: np.ndarray
    max_to_uplink: np.ndarray
    max_to_relay: np.ndarray
    data: np.ndarray
    reward: np.ndarray
    event: Channel
    observed: Channel
    uplink: Channel
    relay: Channel


def _network(fields: dict[str, Any]) -> Network:
    links = (tuple((fields[side] + 1).tolist()) for side in ("senders", "receivers"))
    streams = {
        "event": Stream(EVENT, 0, 0),
        "observed": Stream(EVENT, 0, 0),
        "uplink": Stream(UPLINK, tuple(range(1, fields["devices"] + 1)), 0),
        "relay": Stream(LINK, *links),
    }
    network = Network()
    for name, field in fields.items():
        setattr(network, name, replace(field, stream=streams[name]) if name in streams else field)
    return network


def described(argument: dict[str, Any]) -> Any:
    if "fields" in argument:
        return _network({name: described(field) for name, field in argument["fields"].items()})
    if "channel" in argument:
        return Channel(*map(described, argument["channel"]))
    values = (
        [*map(float.fromhex, argument["hex"].split())] if "hex" in argument else argument["values"]
    )
    array = np.array(values, dtype=argument["type"]).reshape(argument["shape"])
    return array if array.ndim else array.item()


def _expand(given: dict[str, Any]) -> dict[str, Any]:
    # Imported late, since running sweeps needs the kinds.
    from .._running import run

    model = {"parameters": {name: value for name, value in given.items() if name != "network"}}
    if "network" in given:
        model["topology"] = given["network"]
    with tempfile.TemporaryDirectory() as folder:
        code = Path(folder, "arguments.py")
        code.write_text(
            f"from driftsweep import sim\ndef take({', '.join(given)}):\n"
            "    for _ in sim.slots():\n        sim.record(x=0)\n",
            encoding="utf-8",
        )
        sweep = {"slots": 1, "record": {"theory": False}, "models": {"m": {"code": code, **model}}}
        with run(sweep, Path(folder, "out.h5"), progress=False, backend="reference") as results:
            arguments = json.loads(results.description.values.item())["arguments"]
    return {name: described(argument) for name, argument in arguments.items()}


def resolve(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Each parameter as the compiled model would get it."""
    arguments = dict(parameters)
    for name, value in parameters.items():
        if isinstance(value, list | tuple | np.ndarray | np.generic):
            array = np.array(plain(value))
            arguments[name] = array if array.ndim else array.item()
        elif not name.isidentifier():
            raise BadInputError(f"{name!r} is not the name of an argument")
    if isinstance(arguments.get("V"), int):
        arguments["V"] = float(arguments["V"])
    mappings = {name: value for name, value in parameters.items() if isinstance(value, Mapping)}
    return arguments | (_expand(mappings) if mappings else {})


def whole_floats_as_ints(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Those parameters that are of floats and all whole, as int."""
    found: dict[str, Any] = {}
    for name, argument in arguments.items():
        values = np.asarray(argument.values if isinstance(argument, Channel) else argument)
        if name == "V" or values.dtype.kind != "f" or not np.all(abs(values) < 2**53):
            continue
        wholes = values.astype(int)
        if np.array_equal(wholes, values):
            own = wholes if wholes.ndim else wholes.item()
            found[name] = replace(argument, values=own) if isinstance(argument, Channel) else own
    return found
