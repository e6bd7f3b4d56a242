"""The process that works out the wave criteria. It gets the vessel, then loadings, and ends when its input does."""

import os
import pickle
import signal
import sys


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the daemon ends this process
    os.nice(15)
    # Imported here, so that loading scipy already yields to the daemon.
    from onboard.criteria.assessment import assess
    from onboard.criteria.waves.evaluate import assess_waves
    from onboard.grounds.chart import unknown_ground

    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    try:
        vessel, chart = pickle.load(requests)
        while True:
            loading, ground_name = pickle.load(requests)
            reply = pickle.dumps(assess_waves(assess(vessel, loading, chart.named(ground_name) or unknown_ground())))
            replies.write(len(reply).to_bytes(4) + reply)
            replies.flush()
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(0)  # the daemon has gone, so there is nobody to flush to


if __name__ == "__main__":
    main()
