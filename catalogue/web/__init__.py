"""The read-only site and JSON API, as a thin layer on the facade."""
