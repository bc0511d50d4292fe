"""Qubit counts, entropies, points, and the view that joins them."""

import sqlalchemy as sa
from alembic import op

revision = "critdb_0001"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
SPECIAL = sa.text("(class <> 'phi' OR name IS NOT NULL OR NOT genuine)")

VIEW = """
CREATE VIEW catalogue AS
SELECT p.id,
       'L' || p.qubits || '.' || p.beta_denominator || '.' || p.beta_numerators AS label,
       p.qubits, p.beta_denominator, p.beta_numerators,
       e.numerator AS entropy_numerator, e.denominator AS entropy_denominator,
       p.class, p.name, p.genuine, p.dimension, p.morse_index, p.permutations,
       p.spanning_vertices, COALESCE(p.witness, p.spanning_vertices) AS witness
FROM points AS p
JOIN entropies AS e ON e.id = p.entropy_id
JOIN qubit_counts AS q ON q.qubits = p.qubits
WHERE q.complete
"""


def upgrade() -> None:
    op.create_table(
        "qubit_counts",
        sa.Column("qubits", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("complete", sa.Boolean, nullable=False),
        sa.Column("points", sa.BigInteger),
        sa.Column("distinct_entropies", sa.BigInteger),
        sa.Column("genuine_points", sa.BigInteger),
        sa.Column("strata", sa.BigInteger),
        sa.Column("least_norm_numerator", sa.BigInteger),
        sa.Column("least_norm_denominator", sa.BigInteger),
        sa.CheckConstraint("qubits >= 1", name="some_qubits"),
        sa.CheckConstraint("complete = (points IS NOT NULL)", name="totals_when_complete"),
    )
    op.create_table(
        "entropies",
        sa.Column("id", ID, primary_key=True, autoincrement=False),
        sa.Column("qubits", sa.Integer, sa.ForeignKey("qubit_counts.qubits"), nullable=False),
        sa.Column("numerator", sa.BigInteger, nullable=False),
        sa.Column("denominator", sa.BigInteger, nullable=False),
        sa.Column("sort_key", sa.BigInteger, nullable=False),
        sa.Column("points", sa.Integer, nullable=False),
        sa.CheckConstraint(
            "denominator > 0 AND 2 * numerator BETWEEN 0 AND denominator", name="entropy_range"
        ),
        sa.CheckConstraint("points > 0", name="some_points"),
    )
    op.create_index("entropies_by_value", "entropies", ["qubits", "sort_key"], unique=True)
    op.create_table(
        "points",
        sa.Column("id", ID, primary_key=True, autoincrement=False),
        sa.Column("entropy_id", ID, sa.ForeignKey("entropies.id"), nullable=False),
        sa.Column("qubits", sa.Integer, nullable=False),
        sa.Column("beta_denominator", sa.Integer, nullable=False),
        sa.Column("beta_numerators", sa.Text, nullable=False),
        sa.Column("class", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("genuine", sa.Boolean, nullable=False),
        sa.Column("dimension", sa.SmallInteger, nullable=False),
        sa.Column("morse_index", sa.SmallInteger, nullable=False),
        sa.Column("permutations", sa.Integer, nullable=False),
        sa.Column("spanning_vertices", sa.Text, nullable=False),
        sa.Column("witness", sa.Text),
        sa.CheckConstraint(
            "id / 10000000000 = qubits AND entropy_id / 10000000000 = qubits", name="ids_hold_L"
        ),
        sa.CheckConstraint("beta_denominator > 0 AND permutations > 0", name="positive"),
        sa.CheckConstraint(
            "class = 'phi' OR class IN ('separable', 'partly-separable', 'ghz', 'w', 'dicke')",
            name="known_class",
        ),
        sa.CheckConstraint(
            "dimension > 0 AND morse_index = 2 * ((1 << qubits) - 1 - dimension)",
            name="morse_index_from_dimension",
        ),
    )
    beta = ["qubits", "beta_denominator", "beta_numerators"]
    op.create_index("points_by_beta", "points", beta, unique=True)
    op.create_index("points_by_dimension", "points", ["qubits", "dimension", "id"])
    op.create_index(
        "special_points",
        "points",
        ["qubits", "id", "class", "name", "genuine", "dimension"],
        sqlite_where=SPECIAL,
        postgresql_where=SPECIAL,
    )
    op.execute(VIEW)


def downgrade() -> None:
    op.execute("DROP VIEW catalogue")
    for table in ("points", "entropies", "qubit_counts"):
        op.drop_table(table)
