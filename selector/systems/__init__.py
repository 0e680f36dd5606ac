"""The two kinds of machine: a single axis, and a system of two or three that is sized as one problem."""
