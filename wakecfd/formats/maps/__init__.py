"""Coordinate systems, through rasterio."""
