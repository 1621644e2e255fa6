"""A long computation leaves the GIL free, and Ctrl-C ends it."""

import subprocess
import sys

import pytest

# The sum takes hours. The timer's thread can only run if the GIL is free. Afterwards the count of
# threads shows that the work has stopped, and was not merely abandoned.
SCRIPT = """
import os, random, signal, threading, time
import permacert

signal.signal(signal.SIGINT, signal.default_int_handler)
random.seed(1)
matrix = [[random.random() for _ in range(44)] for _ in range(44)]
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    permacert.permanent(matrix, method="sum", budget=1e9)
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.05)
    print(permacert.permanent([[7]]).exact)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_ctrl_c_stops_the_work_and_leaves_the_module_usable() -> None:
    command = [sys.executable, "-I", "-c", SCRIPT]
    child = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    assert (child.stdout, child.stderr) == ("7\n", "")
