"""A state of the user's: reading it, and finding its class. It knows no database."""
