"""Each law of draws against SciPy's distribution, and how draws are named."""

import itertools

import numpy as np
import pytest
from model_support import in_cpython, model_file, model_sweep, run_everywhere
from scipy import stats
from support import check, refusal, run

# rng is an np.random.Generator.
HELPERS = "import random\nrng = np.random.default_rng(3)\n"
NUMPY = {
    "sim.uniform(-1, 3)": stats.uniform(-1, 4),
    "sim.integers(-2, 5)": stats.randint(-2, 5),
    "sim.bernoulli(0.3)": stats.bernoulli(0.3),
    "sim.exponential(2)": stats.expon(0, 2),
    "sim.normal(1, 2)": stats.norm(1, 2),
    "sim.choice([1, 3])": stats.bernoulli(0.75),
    "np.random.rand()": stats.uniform(),
    "np.random.random_sample()": stats.uniform(),
    "np.random.randn()": stats.norm(),
    "rng.standard_normal()": stats.norm(),
    "rng.standard_exponential()": stats.expon(),
    "np.random.randint(7, dtype=int)": stats.randint(0, 7),
    "rng.integers(2, 7, endpoint=True)": stats.randint(2, 8),
    "np.random.RandomState(1).normal(loc=-4, scale=0.1)": stats.norm(-4, 0.1),
    "rng.laplace(1, 2)": stats.laplace(1, 2),
    "rng.triangular(0, 1, 4)": stats.triang(0.25, 0, 4),
    "rng.chisquare(3)": stats.chi2(3),
    "rng.dirichlet([0.5, 2, 3])[1]": stats.beta(2, 3.5),
    "rng.multinomial(9, [0.2, 0.5, 0.3])[1]": stats.binom(9, 0.5),
    "rng.choice([5, 6], p=[0.9, 0.1])": stats.bernoulli(0.1, 5),
    "rng.choice(6)": stats.randint(0, 6),
    "rng.choice(6, 3, replace=False)[2]": stats.randint(0, 6),
    "rng.choice(2, 2, replace=False, p=[0.3, 0.7])[1]": stats.bernoulli(0.3),
    "rng.logistic(1, 2)": stats.logistic(1, 2),
}
PYTHON = {
    "random.random()": stats.uniform(),
    "random.Random(4).uniform(2, 3)": stats.uniform(2, 1),
    "random.randint(1, 6)": stats.randint(1, 7),
    "random.randrange(2, 11, 3) // 3": stats.randint(0, 3),
    "random.choice([3, 4, 5])": stats.randint(3, 6),
    "random.choices([0, 1], [1, 4], k=2)[1]": stats.bernoulli(0.8),
    "random.sample(range(5), 2)[1]": stats.randint(0, 5),
    "random.expovariate(4)": stats.expon(0, 0.25),
    "random.gauss(1, 3)": stats.norm(1, 3),
    "random.normalvariate(0, 2)": stats.norm(0, 2),
    "random.lognormvariate(1, 0.5)": stats.lognorm(0.5, 0, np.e),
    "random.gammavariate(2, 3)": stats.gamma(2, 0, 3),
    "random.betavariate(2, 5)": stats.beta(2, 5),
    "random.paretovariate(3)": stats.pareto(3),
    "random.weibullvariate(2, 1.5)": stats.weibull_min(1.5, 0, 2),
    "random.triangular(0, 4, 1)": stats.triang(0.25, 0, 4),
}
SMALL_TO_LARGE = [0.02, 0.4, 1, 2.5, 300]
RANGES = {
    **{f"sim.gamma({k}, 2)": stats.gamma(k, 0, 2) for k in [*SMALL_TO_LARGE, 1e6]},
    **{f"sim.pareto({a})": stats.lomax(a) for a in (0.1, 1, 50)},
    **{f"sim.weibull({a})": stats.weibull_min(a) for a in (0.1, 1, 50)},
    **{f"sim.rayleigh({scale})": stats.rayleigh(0, scale) for scale in (1e-3, 40)},
    **{f"sim.lognormal(1, {s})": stats.lognorm(s, 0, np.e) for s in (0.01, 4)},
    **{f"sim.geometric({p})": stats.geom(p) for p in (1e-5, 0.3, 0.99)},
    **{f"sim.poisson({mean})": stats.poisson(mean) for mean in (0.01, 7, 900)},
    **{f"sim.beta({a}, {b})": stats.beta(a, b) for a, b in [(0.05, 0.5), (1, 1), (900, 2)]},
    **{
        f"sim.binomial({n}, {p})": stats.binom(n, p)
        for n, p in [(1, 0.8), (9, 0.3), (60, 0.97), (399, 0.5), (5000, 0.2), (10**6, 1e-5)]
    },
}


def samples(slot, slots=20000):
    code = model_file(slot, arguments="", helpers=HELPERS)
    short = run_everywhere(model_sweep(code, slots=30, V=None, seeds=1), backends=["reference"])
    for name, value in in_cpython(code, 30).items():
        np.testing.assert_allclose(short[name][0, 0, 0, 0], value, rtol=1e-8, err_msg=name)
    sweep = model_sweep(code, slots=slots, V=None, seeds=1, record={"series": 1})
    found = run_everywhere(sweep, backends=["reference", "native"])
    return {name[:-7]: found[name][0, 0, 0, 0] for name in found if name.endswith("_series")}


@pytest.mark.parametrize("laws", [NUMPY, PYTHON, RANGES], ids=["numpy", "random", "ranges"])
def test_each_law_fits_its_distribution(laws):
    drawn = samples("".join(f"sim.record(r{i}={law})\n" for i, law in enumerate(laws)))
    spread = np.random.default_rng(1)
    for number, (law, exact) in enumerate(laws.items()):
        values = drawn[f"r{number}"]
        ranks = exact.cdf(values)
        if hasattr(exact, "pmf"):
            ranks -= exact.pmf(values) * spread.random(len(values))
        assert stats.kstest(ranks, "uniform").pvalue > 1e-4, law


def test_every_order_is_as_likely():
    drawn = samples("""
        cards = [0, 1, 2, 3]
        random.shuffle(cards)
        row = np.arange(4)
        sim.shuffle(row)
        sim.record(of_list=cards, of_array=row, new=sim.permutation(4))
        sim.record(picked=rng.choice(4, 4, replace=False))""")
    for name, orders in drawn.items():
        found, counts = np.unique(orders, axis=1, return_counts=True)
        assert [*map(tuple, found.T)] == list(itertools.permutations(range(4))), name
        assert stats.chisquare(counts).pvalue > 1e-4, name


def test_places_visits_elements_and_slots_are_uncorrelated():
    drawn = samples("""
        def helper():
            return np.random.rand()
        visits = [np.random.rand() for _ in range(6)]
        rows = np.array([rng.random(3) for _ in range(2)]).ravel()
        guarded = sim.uniform() if t >= 0 else 0.0
        others = [helper(), helper(), np.random.rand(), random.random(), guarded, sim.uniform()]
        sim.record(all=np.concatenate([visits, rows, others, [sim.gamma(2), sim.gamma(2)]]))""")
    rows = np.vstack([drawn["all"][:, 1:], drawn["all"][:, :-1]])
    apart = np.corrcoef(rows)[np.triu_indices(len(rows), 1)] * np.sqrt(rows.shape[1])
    assert abs(apart).max() < 4.5
    assert apart.std() == pytest.approx(1, abs=0.1)


def test_more_visits_to_one_place_move_no_other_draws():
    slot = """
        for _ in range(int(V) + t % 2):
            extra = np.random.rand()
        sim.record(later=np.random.rand(), numbered=sim.uniform(), extra=extra)"""
    found = run(model_sweep(model_file(slot), seeds=1), backend="reference")
    assert [len(set(found[name].ravel())) for name in ("later", "numbered", "extra")] == [1, 1, 3]
    alone = in_cpython(model_file("sim.record(numbered=sim.uniform())"), 40, V=1)
    assert found["numbered"][0, 0, 0, 0] == alone["numbered"]


def test_the_sweeps_seed_replaces_the_codes():
    code = model_file("sim.record(x=np.random.rand())", "np.random.seed(5)")
    assert "line 5 sets a seed" in check(model_sweep(code)).stdout
    assert len(set(run(model_sweep(code, V=1), backend="reference")["x"].ravel())) == 2


def test_a_draw_at_the_top_level_is_refused():
    code = model_file("sim.record(x=GAIN)", helpers="GAIN = np.random.rand()\n")
    assert "on line 4, a draw at the top level" in refusal(model_sweep(code))
