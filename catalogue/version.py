__version__ = "0.5.0"
# The year of this version, for the BibTeX entry.
RELEASE_YEAR = 2026
