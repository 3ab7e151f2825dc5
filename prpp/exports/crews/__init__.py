"""What crews take with them: sheets with maps and cues, and tracks for a satnav."""
