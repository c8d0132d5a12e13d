import io

import pytest
from PIL import Image

from solvency.errors import InputError
from solvency.portfolio.logo import embedded_logo


def embedded(image):
    said = []
    address = embedded_logo("logo", image, said)
    assert not said
    return address


def warning(image):
    said = []
    embedded_logo("logo", image, said)
    (message,) = said
    return message.text


def picture(kind):
    file = io.BytesIO()
    Image.radial_gradient("L").save(file, kind)
    return file.getvalue()


def drawing(inside):
    return f'<svg xmlns="http://www.w3.org/2000/svg">{inside}</svg>'.encode()


@pytest.mark.parametrize("kind", ["png", "jpeg"])
def test_a_picture_is_embedded_unless_it_is_cut_short(kind):
    whole = picture(kind)
    assert embedded(whole).startswith(f"data:image/{kind};base64,")
    for length in (8, len(whole) // 2):
        with pytest.raises(InputError, match="logo: the image is damaged"):
            embedded(whole[:length])


def test_a_drawing_may_refer_to_its_own_parts():
    image = drawing('<circle id="a" r="4"/><use href="#a"/>')
    assert embedded(image).startswith("data:image/svg+xml;base64,")


@pytest.mark.parametrize(
    ("inside", "problem"), [("<g>", "damaged"), ('<image href="crest.png"/>', "'crest.png'")]
)
def test_a_drawing_that_cannot_be_shown_is_refused(inside, problem):
    with pytest.raises(InputError, match=problem):
        embedded(drawing(inside))


@pytest.mark.parametrize(
    "inside",
    [
        "<style>@import url({});</style>",
        '<style>@import"{}";</style>',
        "<defs><style><![CDATA[ @IMPORT URL( '{}' ) ]]></style></defs>",
        '<style>@font-face {{ src: local("A"), url("{}") format("woff2") }}</style>',
        '<filter><feImage href="{}"/></filter>',
    ],
)
@pytest.mark.parametrize("address", ["font.css", "https://example.invalid/css?family=A:wght@4;7"])
def test_what_a_drawing_imports_is_named(inside, address):
    assert f"logo: the SVG imports {address!r}" in warning(drawing(inside.format(address)))


def test_a_linked_style_sheet_is_named():
    linked = b'<?xml-stylesheet type="text/css" href="house.css"?>' + drawing("")
    assert "imports 'house.css'" in warning(linked)


@pytest.mark.parametrize(
    "inside",
    [
        "<style>.a { fill: url(#shade); clip-path: url( '#edge' ) }</style>",
        '<style>@font-face { src: url("data:font/woff;base64,AAAA") }</style>',
        "<style>/* @import url(old.css); */ @namespace s url(http://www.w3.org/2000/svg);</style>",
        '<a href="https://example.invalid"><text>@import url(font.css)</text></a>',
    ],
)
def test_an_address_that_loads_nothing_is_let_be(inside):
    assert embedded(drawing(inside)).startswith("data:image/svg+xml;base64,")
