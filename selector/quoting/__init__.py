"""Price lists, quotes and tables of applications."""
