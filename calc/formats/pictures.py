"""A picture's bytes, and its size on a page."""

import base64
import io
import re
from xml.etree import ElementTree

from docutils import nodes as docutils

from calc.formats.frame import TEXT_WIDTH
from calc.problems import refusal

_POINT = 25.4 / 72
_MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4, "pt": _POINT, "px": 25.4 / 96, "em": 3.9}
_TALLEST, _TALLEST_IN_CELL = 215, 170  # mm; the table's head needs room too
ORIENTATION, _ON_ITS_SIDE = 0x112, (5, 6, 7, 8)  # in EXIF


def image_data(image: docutils.Element) -> tuple[str, bytes]:
    """Returns the suffix and the bytes of an embedded image."""
    kind, data = image["uri"].removeprefix("data:image/").split(";base64,")
    return kind.removesuffix("+xml"), base64.b64decode(data)


def image_width(image: docutils.Element) -> float | None:
    """Returns the width in mm that an image asks for by its width, height or scale, if any."""
    if "height" in image or "scale" in image:
        return image_size(image)[0]
    width = _length(image.get("width", ""), TEXT_WIDTH)
    return min(width, TEXT_WIDTH) if width else None


def image_size(image: docutils.Element, room: float = TEXT_WIDTH) -> tuple[float, float]:
    """Returns the width and the height in mm. The picture keeps its proportions, and fits the page."""
    width, height = _natural_size(image)
    asked = [
        length / natural
        for side, natural, whole in (("width", width, TEXT_WIDTH), ("height", height, _TALLEST))
        if (length := _length(image.get(side, ""), whole))
    ]
    most = min(room / width, (_TALLEST_IN_CELL if _in_cell(image) else _TALLEST) / height)
    factor = min(min(asked, default=min(most, 1)) * (image.get("scale") or 100) / 100, most)
    return width * factor, height * factor


def _in_cell(node: docutils.Element) -> bool:
    return node.parent is not None and (node.tagname == "entry" or _in_cell(node.parent))


def _length(text: str, whole: float) -> float:
    """In mm, or 0 if the text is no length."""
    size = re.fullmatch(r"(\d*\.?\d+)\s*(\D*)", text.strip())
    units = _MILLIMETRES | {"%": whole / 100}
    return float(size[1]) * units.get(size[2] or "px", 0) if size else 0


def _natural_size(image: docutils.Element) -> tuple[float, float]:
    suffix, data = image_data(image)
    try:
        return _svg_size(data) if suffix == "svg" else _raster_size(data)
    except Exception:  # Pillow has many kinds, with no common base
        raise refusal("bad_image", path=image.get("file", "")) from None


def _svg_size(data: bytes) -> tuple[float, float]:
    root = ElementTree.fromstring(data)
    box = root.get("viewBox", "0 0 100 100").replace(",", " ").split()
    across, down = (_length(side, 0) for side in box[2:])
    width, height = (_length(root.get(side, ""), 0) for side in ("width", "height"))
    width = width or (height or down) * across / down
    return width, height or width * down / across


def _raster_size(data: bytes) -> tuple[float, float]:
    from PIL import Image

    with Image.open(io.BytesIO(data)) as picture:
        pixel = 25.4 / (float(picture.info.get("dpi", (72,))[0]) or 72)
        is_turned = picture.getexif().get(ORIENTATION) in _ON_ITS_SIDE
        width, height = picture.size[::-1] if is_turned else picture.size
    return width * pixel, height * pixel
