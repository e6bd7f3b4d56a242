import os

# Before numpy loads, as `adriza` does: more threads would only spin, and take the cores from the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
