"""The catalogue, as Python programs, the commands and the site all use it."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TextIO

from .basics.arguments import read_choice, read_count
from .basics.compatibility import public
from .basics.display import Rows
from .basics.progress import Notify, Report, silent
from .basics.ranges import Range
from .basics.rationals import Number
from .errors import InputError
from .lookup.on_demand import Borders
from .points.beta import read_label
from .points.column_choice import spread
from .points.filter_table import FILTERS
from .points.filters import SORT_KEYS, Filters
from .points.inequalities import Polytope
from .points.point import Point, Totals
from .points.results import Results
from .solver.raising import MAX_ORDER_L
from .store.connection import Database
from .store.finder import Finder
from .store.hints import rounding_hints
from .store.location import Location, Target
from .store.reader import Reader
from .store.search import Order

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .equivalence.comparison import Comparison
    from .measured.exclusion import Exclusion
    from .measured.margins import Nearness
    from .proof.verdict import Verdict
    from .states.classification import Classification
    from .states.distillation import Distillation


@public
class Scope(NamedTuple):
    """The L that a search covers, sentences of caution, and its filters with labels for names."""

    qubits: list[int]
    remarks: list[str]
    filters: dict[str, Any]


@public
class Catalogue:
    """A catalogue at a path or a URL; else at CRITDB_URL; else in ./critdb.sqlite.

    Opening one touches nothing, and only `build` writes. Threads and processes may share it.

    The methods that take filters keep the points that pass all of those below. Numbers are read
    exactly, and bounds are included. A list may be given as a collection or as text.

        {filters}

    A `progress` function is called with a named tuple of `L`, `stage`, `done` and `total`.

    In the examples, `catalogue` has been built up to L = 4.
    """

    def __init__(self, db: Target = None) -> None:
        self._database = Database(Location.read(db))
        self._reader = Reader(self._database)
        self._lookup = Finder(self._reader)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[type[Self], tuple[Location]]:
        return type(self), (self._database.location,)

    def __repr__(self) -> str:
        return f"Catalogue({self.location!r})"

    def close(self) -> None:
        """Close the connections to the database. Leaving a `with` block does that too.

        >>> catalogue.close()
        """
        self._database.close()

    @property
    def location(self) -> str:
        """The path or URL, without its password."""
        return self._database.location.shown

    def _checked(self, filters: dict[str, Any]) -> Filters:
        return self._lookup.settled(Filters.read(**filters))

    def built(self) -> list[int]:
        """The numbers of qubits that are complete. There are none if there is no catalogue yet.

        >>> catalogue.built()
        [1, 2, 3, 4]
        """
        return list(self._reader.built())

    def scope(self, **filters: Any) -> Scope:
        """What a search with these filters covers, and whether they are likely to be a mistake.

        >>> catalogue.scope(L=3, max_entropy="0.4444").remarks
        ['0.4444 was taken as exact, which leaves out the entropy 4/9. Did you mean 4/9?']
        """
        return self._scope(self._checked(filters), filters)

    def _scope(self, checked: Filters, given: dict[str, Any]) -> Scope:
        qubits = list(self._reader.require(checked.L))
        remarks = [*checked.absent_names(qubits), *rounding_hints(self._reader, checked, given)]
        return Scope(qubits, remarks, checked.as_keywords())

    def build(
        self,
        max_L: int,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        work_dir: str | os.PathLike[str] | None = None,
        progress: Report = silent,
        notify: Notify = silent,
    ) -> list[int]:
        """Create or upgrade the database, add each L up to `max_L` that it lacks, and list those.

        If it is interrupted, the same call resumes it.

        Args:
            max_L: The most qubits, up to 9.
            jobs: Local worker processes. The default is one for each core.
            scheduler: The address of a Dask scheduler, to use in place of those.
            work_dir: Where finished chunks are saved.
            notify: Called with a sentence if the database's format is upgraded, or work is redone.

        >>> catalogue.build(5)
        [5]
        """
        from .store.building import build

        return build(self._database, max_L, jobs, scheduler, work_dir, progress, notify)

    def query(
        self,
        *,
        sort: str = "L",
        descending: bool = False,
        limit: int | None = None,
        after: str | None = None,
        **filters: Any,
    ) -> Results:
        """A stream of the matching points.

        Args:
            sort: "L", "entropy" or another key of `critdb query --sort`.
            descending: Reverse the order.
            limit: The most points to give.
            after: The label that ended the last page.

        >>> [point.name for point in catalogue.query(L=3, min_entropy="1/3")]
        ['BiSep', 'W', 'GHZ']
        """
        order = Order(read_choice(sort, SORT_KEYS, "sort key"), descending)
        limit = read_count(limit, "The limit", 0)
        search = self._reader.search(self._checked(filters))
        start = None if after is None else self._reader.by_beta(read_label(after))
        return Results(partial(search.points, order, after=start), limit)

    def count(self, **filters: Any) -> int:
        """The number of matching points.

        >>> catalogue.count(L=4)
        9
        """
        return sum(self._reader.search(self._checked(filters)).counts.values())

    def entropies(self, **filters: Any) -> dict[int, dict[Fraction, int]]:
        """For each L, the rising entropies of the matching points, with how many have each.

        >>> catalogue.entropies(L=2)
        {2: {Fraction(0, 1): 1, Fraction(1, 2): 1}}
        """
        checked = self._checked(filters)
        search = self._reader.search(checked)
        return {L: search.entropy_counts(L) for L in self._reader.require(checked.L)}

    def get(self, point: str | Iterable[Number], L: Range | None = None) -> Point:
        """The point with this label, name, title or β in any order. It is computed if need be.

        Args:
            point: The entries of β, or any text that critdb prints for a point.
            L: The number of qubits, where a name alone does not tell it.

        >>> catalogue.get("W", L=3)
        <Point L3.6.1-1-1 (W)>
        """
        return self._lookup.get(point, L)

    def borders(self, point: Point | str) -> Borders:
        """The classes directly `above` and `below` one, for up to 6 qubits.

        Args:
            point: A point, or its label or name.

        >>> [point.name for point in catalogue.borders("L3.6.1-1-1").below]
        ['BiSep']
        """
        return self._lookup.borders(point if isinstance(point, Point) else self.get(point))

    def polytope(self, point: Point | str) -> Polytope:
        """The `vertices` and own `inequalities` of a class's entanglement polytope, up to 6 qubits.

        Args:
            point: A point, or its label or name.

        >>> [str(inequality) for inequality in catalogue.polytope("Phi3").inequalities]
        ['λ1 + λ2 + λ3 ≥ 1/2', 'λ1 + λ2 + λ4 ≥ 1/2']
        """
        return self._lookup.polytope(point if isinstance(point, Point) else self.get(point))

    def stats(self, L: Range | None = None) -> list[Totals]:
        """The totals for each L that is built.

        Args:
            L: A number of qubits, a collection of them, or text like "3..6".

        >>> [totals.points for totals in catalogue.stats()]
        [1, 2, 4, 9]
        """
        return Rows(self._reader.require(Filters.read(L=L).L).values())

    def export(
        self,
        output: str | os.PathLike[str] | TextIO,
        format: str | None = None,
        *,
        columns: str | Iterable[str] | None = None,
        table: str = "points",
        standalone: bool = False,
        style: str | Iterable[str] | None = None,
        caption: str | None = None,
        latex_caption: str | None = None,
        label: str | None = None,
        sort: str = "L",
        descending: bool = False,
        notify: Notify = silent,
        **filters: Any,
    ) -> None:
        """Write every match to a stream, or to a file, which is replaced only on success.

        Args:
            output: A path, or a text stream.
            format: "csv", "json", "jsonl", "latex", "sympy" or "mathematica". The default follows
                the path's ending.
            columns: The columns to write, in order.
            table: "points", "counts", or another table of `critdb export --table`.
            standalone: Make a whole LaTeX document.
            style: The LaTeX styles of `critdb export --style`.
            caption: The LaTeX table's caption, as plain text.
            latex_caption: The same in LaTeX, which is passed through as it is.
            label: The LaTeX table's label.
            sort: "L", "entropy" or another key of `critdb query --sort`.
            descending: Reverse the order.
            notify: Called with any remark, such as that a table is too long to float.

        >>> import sys
        >>> catalogue.export(sys.stdout, "jsonl", columns="label", L=1)
        {"label": "L1.2.1"}
        """
        from .basics.saving import write_text
        from .export.layout import format_from_ending

        if format is None:
            is_path = isinstance(output, str | os.PathLike)
            format = format_from_ending(str(output)) if is_path else "csv"
        text = self.render(
            format,
            columns=columns,
            table=table,
            standalone=standalone,
            style=style,
            caption=caption,
            latex_caption=latex_caption,
            label=label,
            sort=sort,
            descending=descending,
            notify=notify,
            **filters,
        )
        write_text(output, text, spare=self._database.location.path)

    def render(
        self,
        format: str,
        *,
        columns: str | Iterable[str] | None = None,
        table: str = "points",
        standalone: bool = False,
        style: str | Iterable[str] | None = None,
        caption: str | None = None,
        latex_caption: str | None = None,
        label: str | None = None,
        sort: str = "L",
        descending: bool = False,
        limit: int | None = None,
        notify: Notify = silent,
        **filters: Any,
    ) -> Iterator[str]:
        """An export as a stream of text. Mistakes are raised here, before any of it is made.

        Args:
            limit: The most points to give.
            format, columns, table, standalone, style, caption, latex_caption: As for `export`.
            label, sort, descending, notify: Likewise.

        >>> "".join(catalogue.render("csv", columns="name", L=3)).split()
        ['name', 'Sep', 'BiSep', 'W', 'GHZ']
        """
        from .export.layout import Layout, command_for
        from .export.render import render_points, render_totals

        layout = Layout.read(
            format, table, columns, standalone, style, caption, label, latex_caption
        )
        checked = self._checked(filters)
        sort, limit = read_choice(sort, SORT_KEYS, "sort key"), read_count(limit, "The limit", 0)
        command = command_for(layout, checked, sort, descending, limit)
        if layout.table == "counts":
            totals = self.stats(checked.only_L("The table of counts"))
            if sort != "L":
                raise InputError("The table of counts goes by L. Drop --sort.")
            return render_totals(totals[::-1] if descending else totals, layout, command, notify)
        if layout.table == "polytopes":
            checked = _with_polytopes(checked, list(self._reader.require(checked.L)), notify)
        points = self._reader.search(checked).points(Order(sort, descending), limit)
        qubits, remarks, _ = self._scope(checked, filters)
        for sentence in remarks:
            notify(sentence)
        layout = replace(layout, columns=layout.columns and spread(layout.columns, max(qubits)))
        return render_points(points, layout, command, notify)

    def verify(
        self,
        L: Range | None = None,
        *,
        complete: bool = False,
        exhaustive: bool = False,
        probes: int | None = None,
        seed: int = 0,
        jobs: int | None = None,
        progress: Report = silent,
        notify: Notify = silent,
    ) -> list["Verdict"]:
        """Prove the stored rows again. Each L gets a verdict, in which any faults are listed.

        Args:
            L: A number of qubits, a collection of them, or text like "3..6".
            complete: Check the published counts of threshold points, and enumerate again up to
                L = 8. For L = 9, try random probes.
            exhaustive: The same, but enumerate L = 9 again too.
            probes: How many random probes to try.
            seed: The seed of the probes.
            jobs: Local worker processes. The default is one for each core.
            notify: Called with a sentence on what a long check will cost.

        >>> [(verdict.ok, verdict.rows) for verdict in catalogue.verify(4, complete=True)]
        [(True, 9)]
        """
        from .proof.verification import Request, verify

        request = Request(
            complete or exhaustive, exhaustive, read_count(probes, "The number of probes", 1), seed
        )
        return Rows(verify(self._reader, Filters.read(L=L).L, request, jobs, progress, notify))

    def classify(self, state: Any, **options: Any) -> "Classification":
        """`critdb.classify`, with the exact gaps between the classes that are built here.

        >>> catalogue.classify("|001> + |010> + |100>").point.name
        'W'
        """
        from .states.classification import classify

        return classify(state, lookup=self._lookup, **options)

    def distill(
        self, state: Any, within: Number = "1e-6", output: Any = None, **options: Any
    ) -> "Distillation":
        """`critdb.distill`, with the exact gaps between the classes that are built here.

        >>> round(catalogue.distill("2|000> + |111>").entropy, 6)
        0.5
        """
        from .states.distillation import distill

        return distill(state, within, output, lookup=self._lookup, **options)

    def compare(self, a: Any, b: Any, **options: Any) -> "Comparison":
        """`critdb.compare`, with the exact gaps between the classes that are built here.

        >>> catalogue.compare("|000> + |111>", "|001> + |010> + |100>").verdict
        'inequivalent'
        """
        from .equivalence.comparison import compare

        return compare(a, b, lookup=self._lookup, **options)

    def nearest(self, state: Any, error: Number | None = None, **options: Any) -> "Nearness":
        """`critdb.nearest`, which can then choose among the classes of any L that is built here.

        >>> catalogue.nearest("|000> + |111>", 0.1, class_="W").classes[0].is_proved
        True
        """
        from .measured.nearness import nearest

        return nearest(state, error, lookup=self._lookup, **options)

    def exclude(
        self, eigenvalues: Any, error: Any = 0, purity: Number | None = None, **options: Any
    ) -> "Exclusion":
        """`critdb.exclude`, which can then list the classes of any L that is built here.

        >>> catalogue.exclude("1/2,1/2,1/2").count
        3
        """
        from .measured.exclusion import exclude

        return exclude(eigenvalues, error, purity, lookup=self._lookup, **options)

    def plot(
        self,
        kind: str,
        output: str | os.PathLike[str] | None = None,
        *,
        coordinates: str | Iterable[int] | None = None,
        point: str | None = None,
        state: Any = None,
        qubit_order: str | None = None,
        tolerance: Number | None = None,
        select: str | None = None,
        qubits: int | None = None,
        progress: Report = silent,
        notify: Notify = silent,
        **filters: Any,
    ) -> "Figure":
        """A Matplotlib figure, saved as PDF, SVG or PNG if `output` is given.

        Args:
            kind: "polytope", "cube", "counts", "entropies" or "order".
            output: A file to save it in.
            coordinates: The two qubits that a polytope is projected on.
            point: The class that a polytope, a cube or an order is about.
            state: A state whose fidelities shade the order.
            qubit_order, tolerance, select, qubits: As for `critdb.classify`.
            notify: Called with each warning about the state.

        >>> catalogue.plot("polytope", L=4).axes[0].get_title()
        '4 qubits'
        """
        from .figures.drawing import KINDS, plot

        checked, near = self._checked(filters), None
        if state is not None:
            if read_choice(kind, KINDS, "kind of figure") != "order":
                raise InputError("--state is for the order. Drop it.")
            near = self.nearest(
                state,
                qubit_order=qubit_order,
                tolerance=tolerance,
                select=select,
                qubits=qubits,
                **filters,
            )
            for warning in near.warnings:
                notify(warning)
            checked = checked.given_L((near.reading.L,))
        return plot(self._reader, kind, output, checked, coordinates, point, near, progress)


_FILTER_LINES = "\n        ".join(f"{key}: {each.meaning}" for key, each in FILTERS.items())
Catalogue.__doc__ = (Catalogue.__doc__ or "").replace("{filters}", _FILTER_LINES)


def _with_polytopes(filters: Filters, qubits: list[int], notify: Notify) -> Filters:
    if max(qubits) > MAX_ORDER_L:
        limit = (
            f"Polytopes are computed up to L = {MAX_ORDER_L}. Beyond that only β·λ ≥ |β|² is known"
        )
        if filters.L:
            raise InputError(f"{limit}. Give a smaller --L.")
        notify(f"{limit}, so larger classes are left out.")
    return filters.given_L(tuple(L for L in qubits if L <= MAX_ORDER_L))
