"""The folium maps of a plan, for the app's stage. Importing this loads folium."""

from prpp.exports.maps import change_map, day_map, to_html

__all__ = ["change_map", "day_map", "to_html"]
