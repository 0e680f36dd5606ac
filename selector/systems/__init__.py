"""Machines of two or three axes, sized as one problem."""
