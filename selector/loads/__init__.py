"""What an application does to one axis, its kit and its motor."""
