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
ROLES = ("paid", "incurred")
_OF_THE_LINE = ("exposure", "inflation", "select", "additions")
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
        if "inflation" in names and "incurred" in self.roles:
            return False
        if "select" in names and "origins" in self.judgement.get("exposure", ()):
            return False
        if "pattern" in names and "tail" in names:  # the benchmark has a tail of its own
            return False
        # These have no closed form, and their errors take time by the square of the future cells.
        if {"exposure", "latest_years", "select"} & {*names} and self.cut.seen.size > (
            400 if self.cut.world.tail else 1500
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
        cases = [self.but(basis=role) for role in self.roles]
        return sum(max(KEYS[key].bias(case) for case in cases) for key in self.keys)

    @cached_property
    def _typed(self):
        return {name: one for key in self.keys for name, one in KEYS[key].typed(self).items()}

    @property
    def selects(self):
        return "select" in self._typed

    @property
    def uses(self):
        """The basis, and the methods that `select` names."""
        named = (entry.get("use", ()) for entry in self._typed.get("select", ()))
        return {self.basis}.union(*([one] if isinstance(one, str) else one for one in named))

    @property
    def roles(self):
        """The triangles that the reserve may rest on."""
        return ROLES if self.selects else (self.basis,)

    @cached_property
    def judgement(self):
        """Under `select`, the other triangle has the same keys, as they are true of it."""
        others = {role: self.but(basis=role)._typed for role in self.roles if role != self.basis}
        factors = {
            role: {name: one for name, one in typed.items() if name not in _OF_THE_LINE}
            for role, typed in others.items()
        }
        return self._typed | ({"factors": factors} if others else {})

    def assess(self, amounts=None, simulations=SIMULATIONS, unit=1, **keys):
        """The gross triangle of the basis through `solvency.assess`, with any changes.

        It stands alone, as if it were paid, unless the case selects among methods.
        """
        given = {role: self.cut.amounts(role) for role in self.roles}
        given |= {} if amounts is None else {self.basis: amounts}
        first, *second = (self._triangle(values / unit) for values in given.values())
        keys = {"premium": self.cut.premium / unit, **_in_unit(self.judgement, unit), **keys}
        if second:
            keys |= {"incurred": second[0], "basis": self.basis, "scale_other_methods": True}
        return solvency.assess(first, self.method, simulations=simulations, unit=unit, **keys)

    def _triangle(self, values):
        cut = self.cut
        return solvency.Triangle(
            values=values,
            origins=cut.origins,
            origin_months=cut.length,
            development_months=cut.step,
            first_age=int(cut.ages[0]),
            start=month_end(cut.starts[0] + 1).replace(day=1),
        )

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
        portfolio |= {"scale_other_methods": True} if self.selects else {}
        path = folder / "portfolio.yaml"
        path.write_text(yaml.safe_dump(portfolio), encoding="utf-8")
        return path

    def _claims(self, cut, stem):
        cumulative = self.cumulative or self.shape == "late_records"
        keys = {"earned_premium": dict(zip(cut.origins, cut.premium.tolist(), strict=True))}
        for role in ROLES:
            amounts, path = cut.amounts(role), stem.with_name(f"{stem.name}_{role}.csv")
            rows = _rows(cut, amounts if cumulative else np.diff(amounts, prepend=0.0), self.form)
            path.write_text("".join(",".join(row) + "\n" for row in rows), encoding="utf-8")
            keys[role] = {"file": path.name, "cumulative": cumulative}
        return keys


def _in_unit(typed, unit):
    """The same keys, with their typed amounts in this unit."""
    if isinstance(typed, dict):
        return {
            key: one / unit if key in ("ultimate", "amount") else _in_unit(one, unit)
            for key, one in typed.items()
        }
    return [_in_unit(one, unit) for one in typed] if isinstance(typed, list) else typed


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
