"""Mixed states and one-qubit spectra: which classes are near, and which are ruled out.

`nearest` starts from a state or a density matrix. `density.py` finds its leading eigenvector, and
`fidelity.py` maximises that vector's fidelity F with each class. If the largest eigenvalue exceeds
F, the state is no mixture of states of that class. `margins.py` reports the differences.

`exclude` starts from the one-qubit spectra λ alone. Those of a class fill a convex polytope whose
point nearest the origin is β (Walter et al., arXiv:1208.0365), so they obey β·λ ≥ |β|².
`exclusion.py` lists the classes whose inequalities the spectra violate, and `depth.py` finds how
many qubits must be entangled with each other.
"""
