"""The database. Only this package knows how a row is spelt.

Connecting: `location.py` and `conninfo.py` read the argument `--db`, `engines.py` and
`connection.py` open it, and `driver_errors.py` words its failures.

The schema: `tables.py` and `indexes.py` declare it, and `keys.py` and `columns.py` relate it to a
`Point`. `schema.py` recognises and upgrades a format, and `dependents.py` protects the user's SQL.

Writing: `building.py` runs a build under the lock of `lock.py`. `batches.py` makes the rows,
`statements.py` encodes them for the driver, and `load.py` stores them.

Reading: `built_points.py` is the entry point, and refuses an L that is not built. It runs the
`small_queries.py` for one point or one total, and a `paged_search.py` for a list of points, with
the conditions of `filter_sql.py`. `hints.py` explains an empty result. `stored_lookup.py` lets the
package `lookup` use stored points in place of computed ones. `raw.py` gives rows to `verify`.
"""
