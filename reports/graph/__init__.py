"""State graphs as DOT, SVG, GraphML, Aldebaran and JSON."""
