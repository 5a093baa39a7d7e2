import os

# As in the app and the command. Idle BLAS threads spin, which would add to the CPU time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
