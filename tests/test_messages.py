"""Suggestions for a mistyped word."""

import pytest

from solvency.messages import nearest
from solvency.regulation.rules import VERSIONS
from solvency.regulation.segments import segments


def test_a_slip_gets_the_word_that_was_meant():
    assert nearest("motor_liabilty", segments()) == "Did you mean 'motor_liability'?"


@pytest.mark.parametrize(("word", "choices"), [("motor", segments()), ("eu2021", VERSIONS)])
def test_a_word_between_two_choices_gets_them_all(word, choices):
    assert nearest(word, choices) == f"Choose from: {', '.join(choices)}."
