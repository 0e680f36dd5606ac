"""Measures the peak memory of a command (Linux only)."""

import subprocess
import sys

# A child's peak counts the memory of the process that started it, so a small one stands in between.
_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def output_and_peak_megabytes(command, **process_options):
    """Run a command, and return its standard output and the most memory that it used."""
    launched = [sys.executable, "-I", "-c", _LAUNCHER, *map(str, command)]
    out = subprocess.run(launched, stdout=subprocess.PIPE, text=True, check=True, **process_options).stdout
    output, _, kilobytes = out.rstrip("\n").rpartition("\n")
    return output, int(kilobytes) / 1024
