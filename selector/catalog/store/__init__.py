"""The database that keeps the catalogue and the price lists."""
