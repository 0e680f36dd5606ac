"""The parts, their order codes and prices, and the store that keeps them."""
