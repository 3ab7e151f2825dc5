"""OpenStreetMap's files, tags and turn restrictions."""
