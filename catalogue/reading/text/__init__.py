"""The first stage for a text, which makes a document of it."""
