"""Pictures in Word: upright, at their size in the PDF, and an SVG with a PNG for older readers."""

import io
import re
from typing import Any

import typst
from docutils import nodes as docutils
from PIL import Image, ImageOps

from calc.formats.docx.markup import NAMESPACES, emus, escaped, raw_run
from calc.formats.docx.package import Package
from calc.formats.pdf.compiling import png_of
from calc.formats.pictures import ORIENTATION, image_data, image_size
from calc.problems import refusal

_SVG_EXTENSION = "{96DAC541-7B7A-43D3-8B79-37D633B846F1}"


def drawing(image: docutils.Element, room: float, package: Package, story: Any) -> str:
    """Returns a run that shows the image, at most `room` mm wide."""
    width, height = image_size(image, room)
    try:
        shown = _blip(image, width, package, story)
    except (typst.TypstError, OSError, ValueError):
        raise refusal("bad_image", path=image.get("file", "")) from None
    number, size = next(package.drawings), f'cx="{emus(width)}" cy="{emus(height)}"'
    naming = f'id="{number}" name="Picture {number}" descr="{escaped(image.get("alt", ""))}"'
    return raw_run(
        '<w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">'
        f"<wp:extent {size}/><wp:docPr {naming}/>"
        '<wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr>'
        f'<a:graphic><a:graphicData uri="{NAMESPACES["pic"]}"><pic:pic>'
        f"<pic:nvPicPr><pic:cNvPr {naming}/><pic:cNvPicPr/></pic:nvPicPr>"
        f"<pic:blipFill>{shown}<a:stretch><a:fillRect/></a:stretch></pic:blipFill>"
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>'
        "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing>"
    )


def _blip(image: docutils.Element, width: float, package: Package, story: Any) -> str:
    suffix, data = image_data(image)
    if suffix != "svg":
        return f'<a:blip r:embed="{package.picture(story, *_upright(data))}"/>'
    if image.get("drawn"):  # its unseen text serves only the PDF's search
        data = re.sub(rb"<text .*?</text>", b"", data)
    fallback = package.picture(story, "png", png_of(data, width))
    vector = f'<asvg:svgBlip r:embed="{package.picture(story, suffix, data)}"/>'
    extension = f'<a:extLst><a:ext uri="{_SVG_EXTENSION}">{vector}</a:ext></a:extLst>'
    return f'<a:blip r:embed="{fallback}">{extension}</a:blip>'


def _upright(data: bytes) -> tuple[str, bytes]:
    """The picture's true kind and its bytes. Word ignores a photograph's EXIF rotation."""
    with Image.open(io.BytesIO(data)) as picture:
        picture.load()
        kind = {"JPEG": "jpeg", "MPO": "jpeg", "GIF": "gif"}.get(picture.format or "", "png")
        if picture.getexif().get(ORIENTATION, 1) == 1 and picture.format == kind.upper():
            return kind, data
        output = io.BytesIO()
        ImageOps.exif_transpose(picture).save(output, kind, quality=92)
    return kind, output.getvalue()
