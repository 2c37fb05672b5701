"""The picture of a net: which nodes to draw, where they go, and the drawing as SVG, PNG, PDF or DOT."""
