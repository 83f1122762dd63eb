"""Where the built-in methods and their shared chapters are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries them inside the package; a checkout has them beside it.
BUILT_IN = (
    _PACKAGE / "report_src"
    if (_PACKAGE / "report_src").is_dir()
    else _PACKAGE.parent / "report_src"
)


def built_in_methods() -> dict[str, Path]:
    """The first file of each built-in method, by its name."""
    return {path.parent.name: path for path in sorted(BUILT_IN.glob("*/index.md"))}


def built_in_chapter(name: str, beside: Path) -> Path | None:
    """The chapter that a name without a suffix, such as `common/wind`, stands for."""
    if Path(name).suffix or (beside / name).is_file():
        return None
    chapters = {
        path.relative_to(BUILT_IN).with_suffix("").as_posix(): path
        for path in BUILT_IN.glob("*/*.md")
    }
    return chapters.get(name)
