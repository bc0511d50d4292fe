"""Settings that must be made before NumPy is imported, and which subprocesses inherit."""

import os
import sys

# The tests already fill every core, and their matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Memory that is returned to the system, or taken in huge pages, must be cleared again and again.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**27))
os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
# Without cached bytecode, each of the many subprocesses would compile the whole package.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
