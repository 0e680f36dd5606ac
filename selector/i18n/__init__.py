"""Messages in six languages, and figures in metric or imperial units."""
