# sphinx-build -b calcnote-pdf . build/x    (or calcnote-html, calcnote-docx, or plain html)
import os

extensions = ["calc.sphinx"]
calcnote_project = f"projects/{os.environ.get('PROJECT', 'x')}.toml"
