import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

project = "Calcnote"
extensions = ["myst_parser", "method_pages"]
myst_heading_anchors = 3
highlight_language = "none"
suppress_warnings = ["misc.highlighting_failure"]
html_theme_options = {"page_width": "1100px"}
html_show_copyright = False
