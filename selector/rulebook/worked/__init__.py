"""The worked steps that show in a report how each quantity came about, so that it can be redone on a calculator."""
