"""The database: its tables, and how they are built and read."""
