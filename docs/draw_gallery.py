"""Redraws the gallery: the page of the conclusion, and a page of working, of each note that it shows."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image

DOCS = Path(__file__).parent
PAGE_WIDTH = 400  # pixels


def main() -> None:
    """Builds each project that `gallery.md` has a picture of, and writes that picture."""
    names = re.findall(r"\(gallery/(.+?)\.png\)", (DOCS / "gallery.md").read_text(encoding="utf-8"))
    for name in sys.argv[1:] or names:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "calc", "build", name, "--to", "pdf", "--out", folder]
            subprocess.run(command, cwd=DOCS.parent, check=True)
            pages = list(pypdfium2.PdfDocument(Path(folder, f"{name}.pdf").read_bytes()))
        _spread(_chosen(pages)).save(DOCS / "gallery" / f"{name}.png", optimize=True)


def _chosen(pages: list[pypdfium2.PdfPage]) -> list[pypdfium2.PdfPage]:
    """The first page with a table, and a later one with many formulas and, if any has, a figure."""
    texts = [page.get_textpage().get_text_range() for page in pages]
    first = next(n for n, text in enumerate(texts) if re.search(r"(Таблица|Table) \S+ —", text))
    with_figures = [n for n, text in enumerate(texts) if re.search(r"(Рисунок|Figure) \S+ —", text)]
    later = [n for n in with_figures if n > first] or range(first + 1, len(pages))
    second = max(later, key=lambda n: len(re.findall(r"[·⋅]", texts[n])), default=None)
    return [pages[first]] if second is None else [pages[first], pages[second]]


def _spread(pages: list[pypdfium2.PdfPage]) -> Image.Image:
    """The pages side by side, in few colours."""
    pictures = [page.render(scale=PAGE_WIDTH / page.get_width()).to_pil() for page in pages]
    size = (len(pictures) * (PAGE_WIDTH + 2) + 2, max(p.height for p in pictures) + 4)
    spread = Image.new("RGB", size, "silver")
    for n, picture in enumerate(pictures):
        spread.paste(picture, (2 + n * (PAGE_WIDTH + 2), 2))
    return spread.quantize(16, Image.Quantize.FASTOCTREE)


if __name__ == "__main__":
    main()
