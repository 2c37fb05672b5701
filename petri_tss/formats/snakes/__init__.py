"""Live SNAKES nets, in both directions."""
