"""The `adriza` command."""

import os


def main() -> None:
    # Before numpy loads: the matrices are small, so more threads would only spin on a Pi's few cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from onboard.cli.app import run

    run()


if __name__ == "__main__":
    main()
