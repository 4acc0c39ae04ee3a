"""How many solves keep their result at Ctrl-C: python benchmarks/interrupts.py [RUNS]

Each is interrupted at a random moment after its first cycle, every second one on a single core.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random

from support import line_cell

# The command, with a word on standard error once there is a result to lose.
COMMAND = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts deaf to it.
from celllang.cli.main import main
from celllang.solvers.runtime.ledger import Ledger
keep = Ledger.keep
def keep_and_say(self, timing):
    keep(self, timing)
    Ledger.keep = keep
    print("found", file=sys.stderr, flush=True)
Ledger.keep = keep_and_say
main()
"""


def keeps_its_result(cell, delay, is_confined=False):
    command = [sys.executable, "-c", COMMAND, "solve", cell, "--time-limit", "60", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        if is_confined and hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(process.pid, [min(os.sched_getaffinity(0))])
        process.stderr.readline()
        time.sleep(delay)
        process.send_signal(signal.SIGINT)
        printed, _ = process.communicate()
    return process.returncode == 0 and '"moves"' in printed and "Interrupted" in printed


def main(runs):
    random = Random(0)
    with tempfile.TemporaryDirectory() as folder:
        cell = Path(folder, "a.cell")
        cell.write_text(line_cell([random.randint(1, 270) for _ in range(30)], 5, 1, 3))
        kept = sum(keeps_its_result(cell, random.uniform(0, 2), run % 2) for run in range(runs))
    print(f"{kept} of {runs} interrupted solves kept their result")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 50)
