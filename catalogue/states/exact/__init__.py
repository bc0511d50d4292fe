"""The analysis of a state that is given exactly, in ball arithmetic.

The search in floating point still proposes every result. This package confirms the zeros on which
the result depends, to many digits. Where double precision cannot resolve a state, the search runs
on its image under a *preconditioner*: invertible local maps, which change no class, chosen to
enlarge the small amplitudes.

`confirmation.py` has the method, `certification.py` turns its result into a proof, and
`exact_analysis.py` offers both through the interface in `states/interface.py`.
`attainment.py` answers one question of `distill`, which needs many digits for inexact states too.
"""
