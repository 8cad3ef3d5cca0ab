"""`python -m probspec` is the `probspec` command."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    os.execv(Path(__file__).parent / "bin" / "probspec", ["probspec", *sys.argv[1:]])
