"""Pure mathematics: it knows no catalogue database and no terminal.

A vertex is held as its ket read in binary. The kernels work on many flats at once, with the
batch as an array's last axis, so that NumPy's inner loops are long and contiguous.
"""
