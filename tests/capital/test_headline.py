"""What-ifs simulate only the books that differ."""

from dataclasses import replace

from solvency.capital import headline
from solvency.portfolio.load import load_portfolio
from solvency.reserving.judgement import Tail
from solvency.sampling.pool import Inline
from tests.portfolio.files import line, property_line, write


def test_equal_books_share_their_work(tmp_path, monkeypatch):
    path, assessed, assess = write(tmp_path, line(), property_line()), [], headline.assess_line
    monkeypatch.setattr(
        headline,
        "assess_line",
        lambda *given, **more: assessed.append(given[1].name) or assess(*given, **more),
    )
    headlines, again = headline.Headlines(Inline()), load_portfolio(path)
    motor, fire = again.lines
    lines = (
        replace(motor, book=motor.book.judged(tail=Tail(factor=1.05))),
        replace(fire, retained=0.5),
    )

    before = headlines.summed(load_portfolio(path)).lines["Property"]
    after = headlines.summed(replace(again, lines=lines)).lines["Property"]

    assert assessed == ["Motor", "Property", "Motor"]
    assert after.one_year.value_at_risk == before.one_year.value_at_risk / 2


def test_only_an_equal_copula_is_used_again(tmp_path):
    portfolio = load_portfolio(write(tmp_path, line(), property_line()))
    headlines = headline.Headlines(Inline())
    weaker = portfolio.dependence.model_copy(update={"correlations": 0.1})

    first, again = (headlines.new_sum(portfolio).copula for _ in range(2))

    assert first is again
    for change in ({"seed": 2}, {"simulations": 500}, {"dependence": weaker}):
        last = headlines.new_sum(portfolio).copula
        assert headlines.new_sum(replace(portfolio, **change)).copula is not last
