"""The glossary and the record of the run."""

from collections.abc import Iterator

from solvency.report.appendix import REFERENCE
from solvency.report.appendix.methods.settings import described
from solvency.report.blocks import Cell, Facts, Head, Item, Row, Section, Table
from solvency.report.chosen import has_workings, is_chosen
from solvency.report.ledgers.listing import file_names, sets_aside
from solvency.report.ledgers.provisions import with_expenses
from solvency.report.pack import Pack
from solvency.results.line import LineResult

_TERMS = {
    "Back-test": "Making a prediction from older data alone, and setting it against what followed.",
    "Best estimate": "The expected cost of claims that have occurred but are not yet paid.",
    "Cascade": "The claims development result of each future year in turn, to the last payment.",
    "Case reserves": "The claims handlers' estimates of what is still to be paid on known claims.",
    "Chain ladder": "Projecting each origin period by the average growth of the earlier ones.",
    "Claims development result (CDR)": (
        "The opening reserve, less the year's payments and the closing reserve. This report "
        "turns the sign round, so that a loss is positive."
    ),
    "Copula": "The rule by which the lines' bad years are made to coincide.",
    "Diversification": "The capital not needed because lines seldom all go wrong together.",
    "Headline": "The capital with each line on its own selected method.",
    "Incurred claims": "Payments plus case reserves.",
    "Like for like": "On the standard formula's basis: discounted and net, where the run says how.",
    "Link ratio": "An origin period's cumulative claims, divided by those one period earlier.",
    "Opening reserve": "The reserve that the model starts from, and measures a loss against.",
    "Origin period": "The year, quarter or month in which claims arose.",
    "Rolled forward": (
        "Fitted to the year-end diagonals, and brought to a valuation date between year ends."
    ),
    "SCR and MCR": "The Solvency Capital Requirement, and the lower Minimum Capital Requirement.",
    "Simulation error": "How far a figure would typically move with other random numbers.",
    "Standard formula": "The calculation of capital that Solvency II prescribes for all insurers.",
    "Tail": "Development after the last age that the triangle shows.",
    "Tail value at risk (TVaR)": "The average of the losses beyond the value at risk.",
    "Ultimate view": "The risk until every claim is paid, and not only in the next year.",
    "USP": "An undertaking-specific parameter: the firm's own volatility in the standard formula.",
    "Value at risk (VaR)": "The loss that is exceeded with a chance of 1 in 200, or 0.5%.",
}
# These appear only with the lines whose pages use them.
_ON_ERRORS = {
    "Parameter error": "The uncertainty that comes of estimating the factors from few data.",
    "Process error": "The chance variation of future claims, even if the factors were known.",
}
_ON_PRIOR = {
    "Benktander": "Bornhuetter-Ferguson done again, with its first ultimate as the expected loss.",
    "Bornhuetter-Ferguson (BF)": (
        "Claims to date, plus the share of the expected loss that has yet to develop."
    ),
    "Expected loss": "Earned premium times a prior loss ratio, whatever the claims to date.",
}
_CAPE_COD = {
    "Cape Cod": (
        "A prior loss ratio found from the triangle: claims to date, over the share of premium "
        "that they should by now reflect."
    )
}
_CHOSEN = {
    "Chosen reserve": (
        "The actuary's reserve: each origin period's weighted methods or stated ultimate, less "
        "what is paid, plus any additions for claims in no triangle."
    )
}
_IBNR = {
    "IBNR": (
        "Incurred but not reported: the reserve beyond the case reserves set on known claims. It "
        "includes their future growth, and is negative where they are expected to fall."
    )
}
_EXPENSES = {
    "Best estimate": (
        "The expected cost of claims that have occurred but are not yet paid, with the expense of "
        "handling them on the lines that give it."
    )
}
_SET_ASIDE = {
    "Set aside": (
        "Claims taken out of the triangles, such as large claims or a storm, and reserved at their "
        "case reserves and any uplift."
    )
}
_PROVISIONS = {
    "Premium provision": (
        "The claims and expenses expected on cover that has still to run, less premium still to "
        "come. It can be negative."
    ),
    "Recoverable": "What reinsurers are expected to pay: the gross provision less the net one.",
    "Risk margin": (
        "The cost of the capital that another insurer would hold until the obligations are met. "
        "The margin on reserve risk counts that risk alone; that of the provisions, others too."
    ),
    "Technical provisions": "The claims provision, the premium provision and the risk margin.",
}


def glossary_page(pack: Pack) -> Section:
    words, run = pack.results.record.glossary, pack.results.method_titles if pack.modelled else {}
    methods = {term.title: term.description for name, term in words.items() if name in run}
    used = {
        term: text for line in pack.modelled for one in _used(line) for term, text in one.items()
    }
    used |= _PROVISIONS if pack.provisions else {}
    terms = sorted((_TERMS | used | methods).items(), key=lambda item: item[0].casefold())
    return Section("glossary", "Glossary", "What the words mean", [Facts(terms)], REFERENCE, False)


def _used(line: LineResult) -> Iterator[dict[str, str]]:
    if line.reserve_errors:
        yield _ON_ERRORS
    if with_expenses(line):
        yield _EXPENSES
    if sets_aside(line):
        yield _SET_ASIDE
    if is_chosen(line):
        yield _CHOSEN
    if (reserving := line.reserving) is None or not has_workings(line):
        return
    if any(one.ibnr is not None for one in reserving.origins):
        yield _IBNR
    if reserving.prior:
        yield _ON_PRIOR
        if reserving.prior.method == "cape_cod":
            yield _CAPE_COD


def record_page(pack: Pack) -> Section:
    record, formats = pack.results.record, pack.formats
    facts = [
        ("Run", record.identifier),
        ("Made", f"{formats.date(record.created.date())}, {record.created:%H:%M %Z}"),
        ("Software", f"Solvency {record.version}, Python {record.python}, {record.platform}"),
        ("Libraries", ", ".join(f"{name} {version}" for name, version in record.libraries.items())),
        ("Simulations", f"{formats.number(record.simulations)}, from seed {record.seed}"),
        ("Methods", ", ".join(map(pack.method, record.methods))),
        ("Rules", f"{pack.results.regulation.rules.title} ({pack.results.rules})"),
        ("Changed for this run", described(record.overrides, formats)),
        ("Previous run", pack.results.change.previous_run if pack.results.change else ""),
    ]
    heads = [Head("File", "text", 30), Head("Bytes", width=10), Head("SHA-256", "text")]
    rows = [
        Row([one.name, formats.number(one.size), Cell(one.sha256, "quiet")])
        for one in record.inputs
    ]
    note = ""
    if listing := pack.results.listing:
        note = (
            f"The run folder holds these, but no copy of {file_names(listing)}. The run is "
            "repeated from the sums, without reading the listing again."
        )
    blocks: list[Item] = [
        Facts([(term, text) for term, text in facts if text]),
        Table("Input files", heads, rows, note=note, dense=True),
    ]
    return Section("record", "Run record", "How to repeat this run", blocks, REFERENCE, False)
