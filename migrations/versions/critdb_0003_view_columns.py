"""The view `catalogue` gains the columns L, entropy and beta. No row is rewritten."""

from alembic import context, op

from critdb.store.schema import check_view_may_change

revision = "critdb_0003"
down_revision = "critdb_0002"

QUERY = """
SELECT p.id,
       'L' || p.qubits || '.' || p.beta_denominator || '.' || p.beta_numerators AS label,
       p.qubits, p.beta_denominator, p.beta_numerators,
       e.numerator AS entropy_numerator, e.denominator AS entropy_denominator,
       p.class, p.name, p.genuine, p.dimension, p.morse_index, p.permutations,
       p.spanning_vertices, COALESCE(p.witness, p.spanning_vertices) AS witness{more}
FROM points AS p
JOIN entropies AS e ON e.id = p.entropy_id
JOIN qubit_counts AS q ON q.qubits = p.qubits
WHERE q.complete
"""
# L is not quoted, so PostgreSQL folds it to lower case as it does an unquoted L in a query.
# Both integers of an entropy are below 2^53, so their quotient is correctly rounded.
NEW_COLUMNS = """,
       p.qubits AS L,
       CAST(e.numerator AS DOUBLE PRECISION) / CAST(e.denominator AS DOUBLE PRECISION) AS entropy,
       '(' || REPLACE(p.beta_numerators, '-', ',') || ')'
           || CASE WHEN p.beta_denominator > 1 THEN '/' || p.beta_denominator ELSE '' END AS beta"""

OPTIONS = "SELECT unnest(reloptions) FROM pg_class WHERE oid = to_regclass('catalogue')"
TRIGGERS = "SELECT sql FROM sqlite_master WHERE type = 'trigger' AND lower(tbl_name) = 'catalogue'"


def upgrade() -> None:
    if context.config.attributes.get("is_cautious"):
        check_view_may_change(op.get_bind(), QUERY.format(more=""))
    query = QUERY.format(more=NEW_COLUMNS)
    if op.get_context().dialect.name == "postgresql":
        # Replacing the view keeps its grants and the views that depend on it, but not its options.
        options = ", ".join(_column(OPTIONS))
        with_options = f"WITH ({options}) " if options else ""
        op.execute(f"CREATE OR REPLACE VIEW catalogue {with_options}AS {query}")
    else:
        # SQLite cannot replace a view. Other views refer to it by name, but its triggers are lost.
        triggers = _column(TRIGGERS)
        _create_anew(query)
        for trigger in triggers:
            op.get_bind().exec_driver_sql(trigger)


def downgrade() -> None:
    """Neither database can remove a column from a view, so its grants must be given again."""
    _create_anew(QUERY.format(more=""))


def _create_anew(query: str) -> None:
    op.execute("DROP VIEW IF EXISTS catalogue")
    op.execute(f"CREATE VIEW catalogue AS {query}")


def _column(query: str) -> list[str]:
    """The result of a query, or nothing if Alembic is only writing a script."""
    return [] if context.is_offline_mode() else list(op.get_bind().exec_driver_sql(query).scalars())
