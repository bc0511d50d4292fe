"""The whole schema, indexes included, which the migrations are compared with.

It is apart from the tables because naming PostgreSQL loads its dialect, which would slow every
query's start.
"""

from sqlalchemy import Index

from .tables import SPECIAL, entropies, metadata, points

__all__ = ["metadata"]

Index("entropies_by_value", *entropies.c["qubits", "sort_key"], unique=True)
Index("points_by_beta", *points.c["qubits", "beta_denominator", "beta_numerators"], unique=True)
Index("points_by_dimension", *points.c["qubits", "dimension", "id"])
Index(
    "special_points",
    *points.c["qubits", "id", "class", "name", "genuine", "dimension"],
    sqlite_where=SPECIAL,
    postgresql_where=SPECIAL,
)
