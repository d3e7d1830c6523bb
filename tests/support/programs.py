"""System programs that some tests need."""

import os
import shutil

import pytest


def require(program):
    """Its path. Skips the test where the program is missing, except in CI, where it fails."""
    # Debian keeps servers in a folder that is not on a user's PATH.
    if not (path := shutil.which(program) or shutil.which(program, path="/usr/sbin")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
    return path
