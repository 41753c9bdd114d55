"""Writes a drawing as SVG. Each mark is a group, with its kind as its class."""

from xml.etree.ElementTree import Element, SubElement, tostring

from .shapes import INK, PAPER, Disc, Drawing, Patch, Shape, Stroke

_FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"


def to_svg(drawing: Drawing) -> str:
    size = _attributes(width=drawing.width, height=drawing.height)
    root = Element("svg", _attributes(xmlns="http://www.w3.org/2000/svg", font_family=_FONTS))
    root.attrib |= size | {"viewBox": f"0 0 {size['width']} {size['height']}", "role": "img"}
    SubElement(root, "title").text = drawing.title
    SubElement(root, "rect", size, fill=PAPER)
    for mark in drawing.marks:
        group = SubElement(root, "g", {"class": mark.kind})
        if mark.signal:
            group.set("data-signal", mark.signal)
        group.extend([_element(shape) for shape in mark.shapes])
    root.text = "\n"
    for child in root:
        child.tail = "\n"
    return tostring(root, encoding="unicode") + "\n"


def _element(shape: Shape) -> Element:
    if isinstance(shape, Stroke):
        points = " ".join(f"{_number(x)},{_number(y)}" for x, y in shape.points)
        pen = _attributes(
            stroke=shape.colour, stroke_width=shape.width, stroke_dasharray=shape.dash or None
        )
        return Element("polyline", pen, points=points, fill="none")
    if isinstance(shape, Disc):
        place = _attributes(cx=shape.x, cy=shape.y, r=shape.radius)
        return Element("circle", place, fill=shape.fill, stroke=INK)
    place = _attributes(x=shape.x, y=shape.y)
    if isinstance(shape, Patch):
        size = _attributes(width=shape.width, height=shape.height)
        return Element("rect", place | size, fill=shape.fill)
    weight = "bold" if shape.bold else None
    font = _attributes(font_size=shape.size, font_weight=weight, text_anchor=shape.anchor)
    text = Element("text", place | font, fill=shape.colour)
    text.text = shape.text
    return text


def _attributes(**values: float | str | None) -> dict[str, str]:
    return {
        name.replace("_", "-"): value if isinstance(value, str) else _number(value)
        for name, value in values.items()
        if value is not None
    }


def _number(value: float) -> str:
    # The nudge keeps an exact half from rounding differently on another platform.
    return f"{value + 1e-6:.1f}".removesuffix(".0")
