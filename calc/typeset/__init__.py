"""From a formula's tree to boxes, which every format prints."""
