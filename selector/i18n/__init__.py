"""Internationalisation: messages in six languages, and figures in metric or imperial units."""
