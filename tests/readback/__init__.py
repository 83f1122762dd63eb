"""Reads a note's formulas back as a checker would, with none of the code that printed them.

A format's reader (`mathml`, `typst`) gives lines of `marks`. `grammar` gives them their meaning, and
`recompute` works them out. `json_lines` does the same for the plain text in the results' JSON.
"""

from readback.json_lines import assert_true_lines
from readback.mathml import mathml_lines
from readback.recompute import assert_true_note
from readback.typst import typst_lines

__all__ = ["assert_true_lines", "assert_true_note", "mathml_lines", "typst_lines"]
