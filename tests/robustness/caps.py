"""Runs desc in a process whose memory and processor time are capped."""

import subprocess
import sys

import pytest

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")

CAPS = """
import os, resource
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each thread reserves memory
resource.setrlimit(resource.RLIMIT_DATA, (600 << 20, 600 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
"""
DESC = "import runpy; runpy.run_module('desc', run_name='__main__')"


def capped(folder, *arguments, before="", program=DESC):
    command = [sys.executable, "-B", "-c", "\n".join([CAPS, before, program]), *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=300)
