"""The report, for the council and for colleagues."""
