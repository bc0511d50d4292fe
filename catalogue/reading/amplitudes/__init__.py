"""The second stage for a state, which interprets a document as amplitudes."""
