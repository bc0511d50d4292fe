"""Whatever a user has built on the view `catalogue`, and would be at risk if the view changed.

SQLite resolves the names in a view or a trigger anew at each use, and PostgreSQL does so in a
function. A new column of our view can then capture a name, and silently change the user's results.
There are many ways for that to happen, so none is detected: any mention of the view counts.
"""

import re

from sqlalchemy import Connection, text

from ..errors import quoted

_MENTION = re.compile(r"\bcatalogue\b", re.IGNORECASE)
_SQLITE_DEFINITIONS = "SELECT type, name, sql FROM sqlite_master WHERE type IN ('view', 'trigger')"
_POSTGRES_DEFINITIONS = (
    "SELECT 'function', proname, prosrc FROM pg_proc"
    " WHERE pronamespace <> CAST('pg_catalog' AS regnamespace)"
)
_POSTGRES_VIEW = "SELECT pg_get_viewdef(to_regclass('catalogue'))"


def why_view_must_stay(connection: Connection, released_query: str) -> str | None:
    """The reason as a clause, if there is one. `released_query` is the view as we defined it."""
    is_sqlite = connection.dialect.name == "sqlite"
    definitions = connection.execute(
        text(_SQLITE_DEFINITIONS if is_sqlite else _POSTGRES_DEFINITIONS)
    )
    dependents = [
        f"the {kind} {quoted(name)}"
        for kind, name, definition in definitions
        if (kind, name.lower()) != ("view", "catalogue") and _MENTION.search(definition)
    ]
    if (_is_altered_in_sqlite if is_sqlite else _is_altered_in_postgres)(
        connection, released_query
    ):
        return "the view `catalogue` was altered, and the upgrade would replace it"
    if dependents:
        return (
            "the upgrade adds columns to the view `catalogue`, which could change the meaning of "
            + ", ".join(dependents)
        )
    return None


def _is_altered_in_sqlite(connection: Connection, query: str) -> bool:
    found = "SELECT sql FROM sqlite_master WHERE type <> 'trigger' AND lower(name) = 'catalogue'"
    definition = connection.scalar(text(found))
    return bool(definition) and definition.split() != f"CREATE VIEW catalogue AS {query}".split()


def _is_altered_in_postgres(connection: Connection, query: str) -> bool:
    """PostgreSQL rewrites a definition, so ours is tried in its place for the comparison."""
    definition = connection.scalar(text(_POSTGRES_VIEW))
    if definition is None:
        return False
    trial = connection.begin_nested()
    try:
        connection.exec_driver_sql(f"CREATE OR REPLACE VIEW catalogue AS {query}")
        return connection.scalar(text(_POSTGRES_VIEW)) != definition
    finally:
        trial.rollback()
