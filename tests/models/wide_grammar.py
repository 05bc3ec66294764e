"""Adds views, lengths that vary, objects, tables and draws anywhere to the random models."""

from random_grammar import PLAIN, Grammar

TOP = """import heapq, random
from collections import deque, defaultdict, namedtuple
from dataclasses import dataclass
Job = namedtuple("Job", "size born")
CALLS = 0
@dataclass
class Packet:
    size: float
    hops: int = 0
class Node:
    def __init__(self, level):
        self.level = level
        self.queue = deque()
        self.seen = np.zeros(2)
    def work(self):
        return sum(packet.size for packet in self.queue)
    def serve(self, amount):
        self.level -= amount
        return self.queue.popleft().size if self.queue else 0
def count():
    global CALLS
    CALLS += 1
    return CALLS
def weigh(values):
    total = 0.5 * len(values)
    for place, value in enumerate(values):
        total += (place + 1) * value
    return total
"""
SETUP = """
    S, D, R3 = [1.5], deque([2, 0.5]), deque(maxlen=3)
    nodes = [Node(q) for q in range(N)]
    hub = Node(0.5)
    rows = [[1], [], [2, 3]]
    stats = {"a": 0, "b": 1.5}
    counts, routes = defaultdict(int), {0: [1], 1: [], 2: [0, 1]}
    jobs, best, word = [], None, "a"
    H = np.zeros((14, 2))"""
RECORD = """
sim.record(S=weigh(S), D=weigh(D), R3=weigh(R3), rows=[weigh(one) for one in rows], H=H[t])
sim.record(levels=[one.level for one in nodes], seen=[one.seen for one in nodes], calls=CALLS)
sim.record(queues=[weigh([p.size + p.hops for p in one.queue]) for one in nodes])
sim.record(hub=[hub.level, hub.work(), hub.seen[1]], stats=list(stats.values()), word=word == "a")
sim.record(counts=[weigh(list(counts)), weigh(list(counts.values()))])
sim.record(routes=[weigh(routes[q]) for q in range(N)], best=-9 if best is None else best)
sim.record(jobs=weigh([job.size - job.born for job in jobs]))"""

# Leaves and nested forms that join those of the plain grammar, and some new names.
FORMS = {
    "int": "len(S);len(D)|len($some);len($items);count();np.count_nonzero($truths);"
    "np.random.randint(5);random.randint(0, $int % 3);np.random.binomial(4, 0.3);counts[$index];"
    "len($node.queue);np.searchsorted(np.sort($reals), $real);"
    "routes.get($index, [7])[-1:].count(1);"
    "min(range(N), key=lambda q: $reals[q] // 1)",
    "real": "hub.level;stats['b']|weigh($some);weigh($items);sum($items);($some).sum();$node.level;"
    "$node.work();$node.serve($real);stats[$word];max($items, default=$real);np.random.rand();"
    "random.gauss($real, 1);np.random.gamma(2.5);(D[0] if D else $real);(S.pop() if S else 1);"
    "(D.popleft() if D else 0);($real if best is None else A[best]);"
    "$node.seen[$two];H[t - 1, $two];"
    "(jobs[-1].size if jobs else 0);np.var($reals);M.T[$index, $two];M.ravel()[$int % 6];"
    "(lambda q: q + x)($real);sorted($list)[$index]",
    "truth": "word == 'a';best is None|bool($items);($real in $items);($index in counts);"
    "($node is $node);(random.random() < 0.5);($node.queue and $node.queue[0].hops > 0 or False)",
    "reals": "A[::-1];W[3:6]|M.T[:, $two];"
    "np.roll($reals, $int);np.sort($reals);T[$two, :, :][0] * 1.0;"
    "np.concatenate([$reals[1:], [$real]]);W[$int % 9 :][:3];np.random.normal(size=3);"
    "np.array([one.level for one in nodes], dtype=float);"
    "np.sign($reals);W[:6].reshape(3, 2)[:, $two]",
    "order": "TABLE[0]|np.random.permutation(3);"
    "np.array(sorted(range(N), key=lambda q: L[q] // 1))",
    "some": "A[K];A[A > 0]|$reals[$truths];$reals[$index :];$reals[: $int];np.flatnonzero($truths);"
    "np.array($items, dtype=float);($some * $real);M[M > $real];np.cumsum($some);np.unique($ints)",
    "items": "S;D;R3;rows[0]|rows[$index];[q for q in $reals if q > $real];sorted($items);"
    "list($items)[$index :];routes[$int % 3];(list($items) + [$real]);list($some);"
    "[p.size for p in $node.queue]",
    "node": "hub;nodes[0];nodes[n]|nodes[$index];($node if $truth else $node);"
    "max(nodes, key=lambda one: one.level // 1);random.choice(nodes)",
    "word": "'a';'b';word|($word if $truth else $word)",
}
SIMPLE = (
    "S.append($real);D.append($real);D.appendleft($int);R3.append($real);S = list($items)[:4];"
    "if S:\n    S.pop(0);if D:\n    D[-1] += $real;"
    "S.sort();S.extend($some);S.insert($index, $real);"
    "D.rotate($int);D.clear();rows[$index].append($real);rows[$index] = [$real, 1];"
    "rows[0], rows[$index] = rows[$index], rows[0];held = rows[$index]\nheld.append(1);"
    "held = S\nheld += [$real];S, rows[1] = rows[1], S;heapq.heappush(S, $real);"
    "$node.level += $real;$node.queue.append(Packet($real));$node.seen[$two] += 1;"
    "$node.seen = $node.seen + 1;$node.seen += $reals[:2];node = $node\nnode.level = $real;"
    "node = $node\nif node.queue:\n    packet = node.queue.popleft()\n    packet.hops += 1\n"
    "    $node.queue.append(packet);"
    "node = $node\nif node.queue:\n    node.queue[0].size -= $real;"
    "packet = Packet($real)\n$node.queue.append(packet)\npacket.hops = 5;"
    "node = $node\nnode.queue = deque(p for p in node.queue if p.size > $real);"
    "nodes[$index] = Node($real);hub = Node($real);nodes.reverse();hub = $node;"
    "nodes[0], nodes[$index] = nodes[$index], nodes[0];nodes.sort(key=lambda one: one.level // 1);"
    "$node.queue = $node.queue;$node.seen = $node.seen;stats[$word] += $real;word = $word;"
    "counts[$index] += $int;counts.pop($index, 0);routes[$int % 3].append($index);"
    "routes[$int % 3] = [];table = {q: $real for q in range(N) if $truth}\nx = sum(table.values());"
    "jobs.append(Job($real, t));jobs = [job for job in jobs if job.size > $real];jobs.sort();"
    "best = $index;best = None;if best is not None:\n    A[best] += 1;"
    "A[$truths] = $real;A[$truths] += $real;"
    "A[1:] = A[:-1];A[$index :] += $real;M[:, $index] = $real;"
    "view = M[:, $index]\nview += $real;view = W[2:8:2]\nview[$index] = $real\nC = view * 1;"
    "view = A if $truth else M[$two]\nview[$index] -= 1;A = M[$two];A = W[1:4];M = M[::-1];"
    "M.T[$index] = $reals[:2];np.add.at(A, $order, $real);np.random.shuffle(A);random.shuffle(S);"
    "H[t + 1] = H[t] + $reals[:2];H[t, $two] += $real;M[M > $real] *= 0.5;print($real, $items);"
    "del S[$index :];L[:] = $list;A.sort()"
)
LOOPS = (
    "for value in list($items)[:3]:\n    x += value;for n in np.flatnonzero($truths):;"
    "for n, node in enumerate(nodes):\n    node.level += 1;"
    "for n in range(np.random.poisson(1) % 3):;"
    "for value in list(stats):\n    stats[value] += 1;"
    "turns@ = 0\nwhile D and turns@ < 2:\n    turns@ += 1\n    y = D.pop()"
)


def joined(name):
    """The new forms count twice, since the plain ones have a grammar to themselves."""
    if name not in FORMS or name not in PLAIN.forms:
        return (PLAIN.forms | FORMS)[name]
    halves = zip(PLAIN.forms[name].split("|", 1), FORMS[name].split("|", 1), strict=True)
    return "|".join(f"{old};{new};{new}" for old, new in halves)


WIDE = Grammar(
    top=PLAIN.top + TOP,
    setup=PLAIN.setup + SETUP,
    record=PLAIN.record + RECORD,
    forms={name: joined(name) for name in PLAIN.forms | FORMS},
    simple=";".join([PLAIN.simple, SIMPLE, SIMPLE]),
    loops=f"{PLAIN.loops};{LOOPS}",
    arguments=PLAIN.arguments
    + ", S, D, R3, nodes, hub, rows, stats, counts, routes, jobs, best, word, H",
)
