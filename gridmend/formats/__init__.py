"""Files in: a study from tables, OpenDSS models, GeoJSON and study files."""
