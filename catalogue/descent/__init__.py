"""Moving a state by local maps, in double precision.

`local.py` has the operations on a state, and `newton.py` has one step of the descent that the
classifier and the polytopes share. `steering.py` aims that descent at any given spectra.
"""
