"""The process that runs the jobs. It gets the vessel, then pieces of work, and ends when its input does."""

import os
import pickle
import signal
import sys
import time
from typing import Any


def send(message: object) -> None:
    packed = pickle.dumps(message)
    sys.stdout.buffer.write(len(packed).to_bytes(4) + packed)
    sys.stdout.buffer.flush()


def receive() -> Any:
    return pickle.load(sys.stdin.buffer)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the daemon ends this process
    os.nice(10)
    try:
        vessel = receive()
        while True:
            work, began_s = receive(), time.process_time()
            send((work(vessel), time.process_time() - began_s))
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(0)  # the daemon has gone, so there is nobody to flush to


if __name__ == "__main__":
    main()
