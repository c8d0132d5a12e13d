"""One crossing of a world, a layout and some keys, and the product's answers to it."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import numpy as np
import yaml

import solvency
from solvency.archive.stored_run import StoredRun
from solvency.portfolio.load import load_portfolio
from solvency.runner.run import run_portfolio
from solvency.sampling.pool import Inline
from tests.truth.cut import LAYOUTS, SHAPES, Cut, month_end
from tests.truth.keys import KEYS
from tests.truth.world import World

CEDED, SIMULATIONS = 0.25, 2000
METHODS = ("mack", "mack_bootstrap", "odp_bootstrap")
FORMS = ("wide", "calendar", "long")
OPTIONS = {  # one that is listed twice is drawn twice as often
    "layout": (*LAYOUTS, "annual", "annual"),
    "shape": (*SHAPES, "triangle"),
    "month": (12, 12, 12, 3, 6, 9),
    "form": FORMS,
    "cumulative": (True, False),
    "basis": ("paid", "paid", "incurred"),
    "net": (None, None, "quota_share", "triangles"),
    "discount": (None, 0.03),
    "method": METHODS,
}
_world = lru_cache(maxsize=4)(World)  # many cases look at one world


@dataclass(frozen=True, kw_only=True)
class Case:
    seed: int = 0
    keys: tuple[str, ...] = ()
    layout: str = "annual"
    shape: str = "triangle"
    month: int = 12
    form: str = "wide"
    cumulative: bool = True
    basis: str = "paid"
    net: str | None = None
    discount: float | None = None
    method: str = "mack"
    noise: float = 1.0
    later: int = 0

    @classmethod
    def drawn(cls, seed):
        """Each option draws its own lot, so a new one leaves most seeds with the case they had."""

        def in_order(name, options):
            lots = sorted((Random(f"{seed} {name} {at}").random(), at) for at in options)
            return [at for _, at in lots]

        options = {
            name: ones[in_order(name, range(len(ones)))[0]] for name, ones in OPTIONS.items()
        }
        case = cls(seed=seed, **options)
        for key in in_order("keys", KEYS)[: seed % 4]:
            more = replace(case, keys=(*case.keys, key))
            case = more if more.allowed else case
        return case

    @property
    def allowed(self):
        """Whether these keys may stand together, on this basis and these data."""
        names = [name for key in self.keys for name in KEYS[key].typed(self)]
        if "inflation" in names and self.basis == "incurred":
            return False
        # These have no closed form, and their errors take time by the square of the future cells.
        if {"exposure", "latest_years"} & {*names} and self.cut.seen.size > (
            400 if "tail" in names else 1500
        ):
            return False
        undated = "index" in self.keys and self.shape == "late_records"
        return len(set(names)) == len(names) and not undated

    def but(self, **options):
        return replace(self, **options)

    @cached_property
    def cut(self):
        traits = {name: one for key in self.keys for name, one in KEYS[key].world.items()}
        traits = {name: one(self) if callable(one) else one for name, one in traits.items()}
        world = _world(seed=self.seed, noise=self.noise, **traits)
        view = {name: getattr(self, name) for name in ("layout", "shape", "month", "later")}
        return Cut(world=world, **view)

    @cached_property
    def net_cut(self):
        return replace(self.cut, world=replace(self.cut.world, net=self.net == "triangles"))

    @property
    def retained(self):
        return 1 - CEDED if self.net == "quota_share" else 1.0

    @property
    def has_curve(self):
        return "curve" in self.judgement.get("tail", ())

    @property
    def bias(self):
        return sum(KEYS[key].bias(self) for key in self.keys)

    @cached_property
    def judgement(self):
        return {name: one for key in self.keys for name, one in KEYS[key].typed(self).items()}

    def assess(self, amounts=None, premium=None, simulations=SIMULATIONS, **keys):
        """The gross triangle of the basis through `solvency.assess`, with any changes."""
        cut = self.cut
        triangle = solvency.Triangle(
            values=cut.amounts(self.basis) if amounts is None else amounts,
            origins=cut.origins,
            origin_months=cut.length,
            development_months=cut.step,
            first_age=int(cut.ages[0]),
            start=month_end(cut.starts[0] + 1).replace(day=1),
        )
        keys = {"premium": cut.premium if premium is None else premium, **self.judgement, **keys}
        return solvency.assess(triangle, self.method, simulations=simulations, **keys)

    @cached_property
    def assessed(self):
        return self.assess()

    @cached_property
    def run(self):
        """The whole portfolio, read from its files."""
        with TemporaryDirectory() as folder:
            portfolio = load_portfolio(self.write(Path(folder)))
        return StoredRun(run_portfolio(portfolio, Inline()).results, portfolio, b"")

    @property
    def results(self):
        return self.run.results

    @property
    def line(self):
        return self.results.lines[0]

    def write(self, folder):
        """As the files of a portfolio."""
        line = {"name": "Line", "segment": "motor_liability", "basis": self.basis}
        line |= self._claims(self.cut, folder / "gross") | self.judgement
        if self.net == "triangles":
            line["net"] = self._claims(self.net_cut, folder / "net")
        elif self.net:
            line["net"] = {"quota_share": CEDED}
        portfolio = {"name": "Truth", "valuation_date": month_end(self.cut.now), "lines": [line]}
        portfolio |= {"methods": [self.method], "simulations": SIMULATIONS}
        portfolio |= {"discount": self.discount} if self.discount else {}
        path = folder / "portfolio.yaml"
        path.write_text(yaml.safe_dump(portfolio), encoding="utf-8")
        return path

    def _claims(self, cut, stem):
        cumulative = self.cumulative or self.shape == "late_records"
        keys = {"earned_premium": dict(zip(cut.origins, cut.premium.tolist(), strict=True))}
        for role in ("paid", "incurred"):
            amounts, path = cut.amounts(role), stem.with_name(f"{stem.name}_{role}.csv")
            rows = _rows(cut, amounts if cumulative else np.diff(amounts, prepend=0.0), self.form)
            path.write_text("".join(",".join(row) + "\n" for row in rows), encoding="utf-8")
            keys[role] = {"file": path.name, "cumulative": cumulative}
        return keys


def _rows(cut, amounts, form):
    origins, cells = cut.origins, {}
    for row, column in np.argwhere(cut.seen).tolist():
        heading = cut.ages[column] if form == "wide" else month_end(cut.ends[row, column])
        cells[origins[row], heading] = f"{amounts[row, column]:.2f}"
    if form == "long":
        listed = ([origin, str(day), amount] for (origin, day), amount in cells.items())
        return [["origin", "valuation", "amount"], *listed]
    headings = sorted({heading for _, heading in cells})
    body = ([origin, *(cells.get((origin, one), "") for one in headings)] for origin in origins)
    return [["origin", *map(str, headings)], *body]
