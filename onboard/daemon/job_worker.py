"""The process that runs the jobs. It gets the vessel, then pieces of work, and ends when its input does."""

import os
import pickle
import signal
import sys


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the daemon ends this process
    os.nice(10)
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    try:
        vessel = pickle.load(requests)
        while True:
            reply = pickle.dumps(pickle.load(requests)(vessel))
            replies.write(len(reply).to_bytes(4) + reply)
            replies.flush()
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(0)  # the daemon has gone, so there is nobody to flush to


if __name__ == "__main__":
    main()
