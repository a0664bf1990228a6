"""A case on three grids, and its error from the size of the cells."""
