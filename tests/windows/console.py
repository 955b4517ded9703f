"""Run a command in this process's Windows console, and press Ctrl+C there on request.

The request is a line on standard input, and a file called pressed is the answer. Ctrl+C reaches
every process of a console, so the tests give this program a console of its own.
"""

import ctypes
import signal
import subprocess
import sys
import time
from pathlib import Path

if __name__ == "__main__":
    kernel = ctypes.windll.kernel32
    # Whoever started the tests may have had their processes ignore Ctrl+C.
    kernel.SetConsoleCtrlHandler(None, False)
    heard = []
    signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    streams = {"stdin": subprocess.DEVNULL, "stdout": sys.stdout, "stderr": sys.stderr}
    with subprocess.Popen(sys.argv[1:], **streams) as command:
        if not sys.stdin.readline():
            command.kill()
            sys.exit("The test ended early.")
        kernel.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
        while not heard:
            time.sleep(0.02)
        Path("pressed").touch()
    sys.exit(command.returncode)
