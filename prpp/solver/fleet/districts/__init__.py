"""Sharing the search among threads or an executor, as districts of whole trucks."""
