"""The first stage for the bytes of a file and for a Python object."""
