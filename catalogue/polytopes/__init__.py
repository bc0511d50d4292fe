"""The entanglement polytope of a class: the one-qubit spectra that its states can approach.

A polytope is found by cutting down the polytope of all states, in integers (`cutting.py`). It is
proved from both sides. A rank test shows that each cut holds for the class (`facets.py`), and a
state whose spectra are near each remaining vertex shows that no cut is missing (`vertex_proof.py`).
For seven qubits, `vertex_search.py` alternates between the two. `of_class.py` is the entry point.
"""
