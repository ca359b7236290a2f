"""Speed beside peers, and the papers' experiments at full size."""
