"""Layers of lines and points, from GeoJSON or through GDAL, as a feeder."""
