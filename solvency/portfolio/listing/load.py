"""The listing of a portfolio file: read from its files, or from the sums that a run kept."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import TypeVar

from pydantic import ValidationError

from solvency.errors import InputError
from solvency.portfolio.files import Copy, Files, built_copy
from solvency.portfolio.listing.cuts import as_before
from solvency.portfolio.listing.listing import Listing
from solvency.portfolio.listing.spec import ListingSpec
from solvency.readers.listing.cut import Cut
from solvency.readers.listing.sums import EarlierCuts, ListingSums
from solvency.results.record import InputFile
from solvency.results.stored import Stored

SUMS_FILE, EARLIER_FILE = "listing.json", "listing_as_before.json"
_Kept = TypeVar("_Kept", bound=Stored)


def load_listing(
    spec: ListingSpec,
    files: Files,
    *,
    day: date,
    unit: float,
    cuts: Mapping[str, Cut],
    before: Mapping[str, Cut],
) -> Listing:
    """`cuts` are by line, and `before` are those of a previous run. Raises `InputError`."""
    settings = f"{spec.model_dump_json(exclude_none=True)} at a unit of {unit:g}"
    if sums := _kept(files, SUMS_FILE, ListingSums):
        earlier = _kept(files, EARLIER_FILE, EarlierCuts)
        listing = Listing(spec=spec, sums=sums, unit=unit, earlier=earlier.cuts if earlier else ())
        same = (sums.settings, sums.valuation_date, len(sums.cuts)) == (settings, day, len(cuts))
        if not same or not all(map(listing.sums_for, cuts.values())):
            raise InputError(
                "a run folder keeps only the sums that its run needed, and not the listing. Copy "
                "this file to the folder of the listing, and run it there."
            )
        return listing
    # These load the engine, which takes a moment that other portfolios are spared.
    from solvency.readers.columnar.scan import Headings
    from solvency.readers.listing.read import read_listing

    sums, others = read_listing(
        {name: files.locate(name) for name in spec.file},
        spec,
        Headings(**dict(spec.columns)),
        day=day,
        typed_unit=unit / (spec.unit or unit),
        lines=cuts,
        optional=list(_lacking(cuts, before)),
    )
    sums = sums.model_copy(update={"settings": settings})
    return Listing(spec=spec, sums=sums, unit=unit, earlier=others)


def kept_of(listing: Listing) -> Iterator[Copy]:
    """What the run folder holds in place of the listing."""
    names = listing.name
    yield built_copy(SUMS_FILE, f"Sums of {names}", listing.sums.model_dump_json().encode())
    if listing.earlier:
        content = EarlierCuts(cuts=listing.earlier).model_dump_json().encode()
        yield built_copy(EARLIER_FILE, f"Sums of {names}, as in the previous run", content)


def is_of_previous(file: InputFile) -> bool:
    """Whether a run holds this file only because it was given a previous one."""
    return file.stored_as == built_copy(EARLIER_FILE, "", b"").stored_as


def _lacking(cuts: Mapping[str, Cut], before: Mapping[str, Cut]) -> Iterator[Cut]:
    for name in [name for name in cuts if name in before]:
        known = [cuts[name]]
        for cut in as_before(before[name], cuts[name]):
            if not any(one.serves(cut) for one in known):
                known.append(cut)
                yield cut


def _kept(files: Files, name: str, shape: type[_Kept]) -> _Kept | None:
    content = files.built(name)
    try:
        return None if content is None else shape.model_validate_json(content)
    except ValidationError:
        raise InputError(f"the run's {name} is damaged. Restore it from a copy.") from None
