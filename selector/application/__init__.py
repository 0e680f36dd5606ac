"""What the user asks for: keys, units, defaults."""
