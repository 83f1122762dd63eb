"""From a step of the calculation to printed lines: digits, symbols, layout, printers."""
