"""The second stage for eigenvalues, which interprets a document as one-qubit spectra."""
