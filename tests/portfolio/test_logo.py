import io

import pytest
from PIL import Image

from solvency.errors import InputError
from solvency.portfolio.logo import embedded_logo


def picture(kind):
    file = io.BytesIO()
    Image.radial_gradient("L").save(file, kind)
    return file.getvalue()


def drawing(inside):
    return f'<svg xmlns="http://www.w3.org/2000/svg">{inside}</svg>'.encode()


@pytest.mark.parametrize("kind", ["png", "jpeg"])
def test_a_picture_is_embedded_unless_it_is_cut_short(kind):
    whole = picture(kind)
    assert embedded_logo("logo", whole).startswith(f"data:image/{kind};base64,")
    for length in (8, len(whole) // 2):
        with pytest.raises(InputError, match="logo: the image is damaged"):
            embedded_logo("logo", whole[:length])


def test_a_drawing_may_refer_to_its_own_parts():
    image = drawing('<circle id="a" r="4"/><use href="#a"/>')
    assert embedded_logo("logo", image).startswith("data:image/svg+xml;base64,")


@pytest.mark.parametrize(
    ("inside", "problem"), [("<g>", "damaged"), ('<image href="crest.png"/>', "'crest.png'")]
)
def test_a_drawing_that_cannot_be_shown_is_refused(inside, problem):
    with pytest.raises(InputError, match=problem):
        embedded_logo("logo", drawing(inside))
