import pytest

from prodsynth.records import ReconciledOffer
from prodsynth.synthesis.readiness.names import name_in
from prodsynth.synthesis.readiness.title_words import Source, words_in


@pytest.mark.parametrize(
    ("title", "chances", "name"),
    [
        ("The Salt Road: A Novel", [0.9, 0.9, 0.9, 0.5, 0.1], "The Salt Road:"),
        ("Birds of Prey", [0.9, 0.6, 0.2], "Birds of Prey"),
        ("Salt & Pepper / Oil - free delivery", [0.9, 0.9, 0.9, 0.1, 0.1], "Salt & Pepper / Oil"),
    ],
)
def test_a_name_keeps_its_marks_and_ends_on_no_small_word(title, chances, name):
    offer = ReconciledOffer(merchant="shop", id="1", title=title)
    assert name_in([(Source(words_in(title), []), chances)], [offer]) == name
