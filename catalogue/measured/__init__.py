"""Mixed states and one-qubit spectra: which classes are near, and which are ruled out."""
