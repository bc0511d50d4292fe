"""The format is recorded in critdb_version, and no longer in alembic_version.

Alembic must find the record before it can run any revision, so `store.schema.migrating` moves it.
"""

revision = "critdb_0002"
down_revision = "critdb_0001"


def upgrade() -> None:
    """No other table changes."""


def downgrade() -> None:
    """The record stays where it is."""
