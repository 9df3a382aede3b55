"""Compares the pictures of an emulated program with the native one's. scripts/test-arm runs this.

The arguments are the native program, and then the words that start the emulated one.
"""

import os
import sys
import tempfile
from pathlib import Path

from compare import compare_examples
from program import Program, native

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as own, tempfile.TemporaryDirectory() as other:
        emulated = Program(sys.argv[2:], Path(own), {"HOME": own, "PATH": os.environ["PATH"]})
        compare_examples(emulated, native(sys.argv[1], Path(other)), "cpu")
