"""From definitions to a checked method: linking, algebra, order, dimensions and scales."""
