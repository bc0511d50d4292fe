"""The Alembic migrations, which are the only way that a schema comes to be."""
