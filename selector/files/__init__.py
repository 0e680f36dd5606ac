"""The one reader and writer of the files that users keep."""
