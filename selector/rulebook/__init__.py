"""Rules: reading them, the quantities that they name, and judging parts by them."""
