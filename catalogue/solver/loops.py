"""`growth.grow` and `hull.sift` once more, as loops over one flat at a time for Numba to compile.

From nine qubits on, this is several times as fast as the arrays. The tests compare the two. The
steps have the names of their counterparts, whose docstrings explain them. Integers are stored
exactly in double precision. `bounds.largest_in_loops` shows that they stay below 2^50, so that the
round-off of an exact division is always less than 1/2.

Most of the work is done on *tables* of ROWS rows, padded with zeros. An outer loop runs along the
rows and an inner one down each column, because the compiler then treats several columns in each
instruction. It does so only if it knows the table's shape, which is why each table is a field of a
record, and only if the vectors are separate arrays.

The functions are in one file, since Numba notices a change only in the file of the kernel itself.
"""

from math import copysign, inf
from typing import Any, NamedTuple

import numpy as np
from numpy import uint32

from ..basics.compiler import rounded
from .bounds import MAX_SOLVER_L
from .growth import NEARNESS_SCALE
from .hull import WEIGHT_BITS
from .pruning import SLACK
from .symmetry import BALANCE_RANGE, DIAGONAL_WEIGHT, NORMAL_WEIGHT, QUBIT_RANGE

Array = Any

QUBITS = MAX_SOLVER_L
ROWS, WIDTH = QUBITS + 1, 16
# The *metric* of a flat is the symmetric table [[P, W], [W, −G]], with D in the row below it. As in
# `flats.py`, P is the projector, W the normal, G the foot's denominator and D the Gram determinant.
NORMAL, GRAM = QUBITS, ROWS
# What `grow` has done so far: the rows that it has read, and the feet and children written.
READ, FEET, CHILDREN, CHILD_ENTRIES, COUNTERS = range(5)

# Three metrics, the affine forms in columns, and the quadratic terms of the pruning polynomial.
GROWTH_TABLES = np.dtype(
    [(name, float, (ROWS + 1, WIDTH)) for name in ("flat", "facet", "child", "forms", "pairs")]
)
# The right side, and then a column for each ket of a face.
SIMPLEX_TABLE = np.dtype([("cells", float, (ROWS, 2**QUBITS + WIDTH))])


class Cube(NamedTuple):
    """Each ket as a row of `vertices`, with the entries ±1, and of `columns`, as (1, digits)."""

    L: int
    vertices: Array
    columns: Array


class KetValues(NamedTuple):
    """Room for a value on every ket. `words` is a view of `flags` as 64-bit integers."""

    heights: Array
    flags: Array
    words: Array
    listed: Array
    listed_words: Array


class Rays(NamedTuple):
    """`table` is `rays.ray_table`. The kets of each ray form a list, from `last` by `previous`.

    Those entries are a ket plus 2^L times the flat's number, so that they never need clearing.
    """

    table: Array
    radix: int
    packed: Array
    last: Array
    previous: Array


class Workspace(NamedTuple):
    """A record of `GROWTH_TABLES`, room for a number on every ket, and vectors of length WIDTH."""

    tables: Any
    values: Array
    slopes: Array
    images: Array
    row: Array
    column: Array
    foot: Array
    facet_foot: Array
    linear: Array
    keys: Array
    places: Array
    steps: Array


class Tableau(NamedTuple):
    """A record of `SIMPLEX_TABLE`, the row and column of a pivot, and each row's basic column."""

    table: Any
    row: Array
    column: Array
    basis: Array


class Output(NamedTuple):
    """Children lie end to end in `children`, and `widths` has the length of each."""

    feet: Array
    children: Array
    widths: Array
    counters: Array


def set_diagonal(table: Array, size: int, value: float) -> None:
    for i in range(WIDTH):
        for j in range(ROWS):
            table[j, i] = value if i == j and i < size else 0.0


def multiply(vector: Array, table: Array, result: Array) -> None:
    """result = vector · table."""
    for i in range(WIDTH):
        total = 0.0
        for j in range(ROWS):
            total += vector[j] * table[j, i]
        result[i] = total


def cross_out(
    table: Array, factor: float, column: Array, row: Array, divisor: float, out: Array, width: int
) -> None:
    """out = (factor · table − column ⊗ row) / divisor, exactly, in `width` columns."""
    inverse = 1 / divisor
    for i in range(width):
        scaled, entry = factor * inverse, row[i] * inverse
        for j in range(ROWS):
            out[j, i] = rounded(scaled * table[j, i] - column[j] * entry)


def dot(one: Array, other: Array) -> float:
    total = 0.0
    for j in range(QUBITS):
        total += one[j] * other[j]
    return total


def count_above(keys: Array, places: Array) -> None:
    """Each qubit's place in the order of decreasing keys, which must be distinct."""
    for i in range(WIDTH):
        count = 0.0
        for j in range(QUBITS):
            count += keys[j] > keys[i]
        places[i] = count


def common_factor(entries: Array, multiple: float) -> float:
    """The greatest common divisor of a positive integer and some others."""
    common = multiple
    for j in range(len(entries)):
        rest = entries[j]
        while rest and common != 1:
            common, rest = abs(rest), common - rest * rounded(common / rest)
    return common


def on_every_ket(constant: float, coefficients: Array, L: int, values: Array) -> None:
    values[0] = constant
    for place in range(L):
        size = 1 << place
        upper, step = values[size : 2 * size], values.dtype.type(coefficients[L - 1 - place])
        for ket in range(len(upper)):
            upper[ket] = values[ket] + step


def list_flagged(kets: KetValues) -> int:
    """List the kets whose flag is set, and return how many there are.

    Each entry is written before it is known to belong to the list, which avoids a branch.
    """
    words = count = 0
    for word in range(len(kets.words)):
        kets.listed_words[uint32(words)] = word
        words += kets.words[word] != 0
    for word in kets.listed_words[:words]:
        for place in range(8):
            ket = uint32(8 * word + place)
            kets.listed[uint32(count)] = ket
            count += kets.flags[ket]
    return count


def extend(flat: Array, vertex: Array, away: Array, result: Array) -> bool:
    """Whether the vertex raises the rank. Only then is `result` written; it may be `flat`."""
    multiply(vertex, flat, away)
    distance, gram = dot(away, vertex), flat[GRAM, 0]
    if distance:
        away[NORMAL] -= gram
        cross_out(flat, distance, away, away, 4 * gram, result, WIDTH)
        result[GRAM, 0] = distance / 4
    return distance != 0


def eliminate(forms: Array, ket: Array, scale: float, work: Workspace) -> float:
    """Make the forms vanish on a ket, which turns one of them into zero. Returns the pivot.

    The first that does not vanish is used. That is at first the constant form, and so the values
    of the others are the minors that `rays.radix_of` allows for.
    """
    multiply(ket, forms, work.row)
    chosen = 0
    for i in range(ROWS - 1, -1, -1):
        chosen = i if work.row[i] else chosen
    for j in range(ROWS):
        work.column[j] = forms[j, uint32(chosen)]
    pivot: float = work.row[uint32(chosen)]
    cross_out(forms, pivot, work.column, work.row, scale, forms, WIDTH)
    return pivot


def unpack(row: Array, rank: int, cube: Cube, work: Workspace) -> None:
    """Find the metric of a flat and of its facet, and the affine forms that vanish on the flat."""
    facet, forms = work.tables.facet, work.tables.forms
    set_diagonal(forms, cube.L + 1, 1.0)
    # The factor 4^(k−1) that `Flats` omits is 1/4 for the empty flat.
    set_diagonal(facet, cube.L, 4.0)
    facet[GRAM, 0] = 4.0
    found, scale, new = 0, 1.0, 0
    for marked in row[1:]:
        ket = marked >> 1
        if marked & 1:
            new = ket
        elif found < rank - 1 and extend(facet, cube.vertices[ket], work.row, facet):
            scale = eliminate(forms, cube.columns[ket], scale, work)
            found += 1
    eliminate(forms, cube.columns[new], scale, work)
    extend(facet, cube.vertices[new], work.row, work.tables.flat)


def foot_denominator(flat: Array) -> float:
    return -flat[NORMAL, NORMAL]


def quadratic_form(work: Workspace) -> float:
    """Write the linear and quadratic terms, and return the constant."""
    flat, facet, pairs = work.tables.flat, work.tables.facet, work.tables.pairs
    foot, facet_foot, row_sums = work.foot, work.facet_foot, work.row
    scale, facet_scale = 1 / foot_denominator(flat), 1 / foot_denominator(facet)
    for i in range(WIDTH):
        foot[i], facet_foot[i] = flat[NORMAL, i] * scale, facet[NORMAL, i] * facet_scale
    norm, facet_norm = flat[GRAM, 0] * scale, facet[GRAM, 0] * facet_scale
    weight, ratio = (facet_norm - norm) / flat[GRAM, 0], facet_norm / norm
    for i in range(WIDTH):
        along, total = ratio * foot[i] - facet_foot[i], 0.0
        for j in range(QUBITS):
            entry = weight * flat[j, i] + along * foot[j] - foot[i] * facet_foot[j]
            total += entry
            pairs[j, i] = 8 * entry
        row_sums[i] = total
    constant = SLACK - norm * facet_norm
    for i in range(QUBITS):
        vector = 2 * norm * facet_foot[i]
        constant += row_sums[i] - vector
        work.linear[i] = 2 * vector - 4 * row_sums[i] + pairs[i, i] / 2
    return constant


def list_promising(L: int, work: Workspace, kets: KetValues) -> int:
    """List the kets on the origin's side that pass the pruning test, and return their number."""
    flat, values, slopes = work.tables.flat, work.values, work.slopes
    values[0] = quadratic_form(work)
    for place in range(L):
        qubit, size = L - 1 - place, 1 << place
        on_every_ket(work.linear[qubit], work.tables.pairs[qubit, qubit + 1 :], place, slopes)
        upper = values[size : 2 * size]
        for ket in range(len(upper)):
            upper[ket] = values[ket] + slopes[ket]
    # A ket is on the origin's side if W·v < D, where v = 2·digits − 1.
    total = 0.0
    for i in range(L):
        total += flat[NORMAL, i]
    heights, flags = kets.heights, kets.flags
    on_every_ket(-(flat[GRAM, 0] + total) / 2, flat[NORMAL], L, heights)
    for ket in range(len(heights)):
        flags[ket] = (heights[ket] < 0) & (values[ket] >= 0)
    return list_flagged(kets)


def link_rays(forms: Array, count: int, L: int, rays: Rays, base: int, combined: Array) -> None:
    """Put every ket into the list of its ray, for `count` forms that are not zero."""
    for j in range(ROWS):
        combined[j] = 0.0
    for i in range(L + 1):
        if forms[i, i]:
            for j in range(ROWS):
                combined[j] = combined[j] * rays.radix + forms[j, i]
    table, packed, last, previous = rays.table, rays.packed, rays.last, rays.previous
    on_every_ket(combined[0] + len(table) // 2, combined[1:], L, packed)
    if count == 2:  # A hyperplane needs no list of its kets, and this is much quicker.
        for ket in range(len(packed)):
            last[table[uint32(packed[ket])]] = base
        return
    for ket in range(len(packed)):
        ray = table[uint32(packed[ket])]
        previous[ket] = last[ray]
        last[ray] = base + ket


def keep_unopposed(listed: Array, rays: Rays, base: int) -> int:
    """Keep the listed kets whose opposite ray has no ket, and return their number."""
    count = 0
    for place in range(len(listed)):
        ket = listed[uint32(count)] = listed[place]
        count += rays.last[rays.table[uint32(rays.packed[ket])] ^ uint32(1)] < base
    return count


def write_foot(flat: Array, L: int, work: Workspace, out: Output) -> None:
    """`feet.equations_of` for one flat."""
    normal = flat[NORMAL]
    row, inverse = out.feet[out.counters[FEET]], 1 / common_factor(normal[:QUBITS], flat[GRAM, 0])
    out.counters[FEET] += 1
    row[0] = rounded(flat[GRAM, 0] * inverse)
    # The entries are sorted by counting the larger ones. A fraction makes equal entries differ.
    for i in range(WIDTH):
        work.keys[i] = abs(normal[i]) - i / WIDTH
    count_above(work.keys, work.places)
    for i in range(L):
        row[1 + uint32(work.places[i])] = rounded(abs(normal[i]) * inverse)


def standardise(marked: Array, flat: Array, cube: Cube, work: Workspace) -> None:
    """`symmetry.standard_members` for one flat, in place."""
    L, balance, keys, steps, images = cube.L, work.row, work.keys, work.steps, work.images
    for i in range(WIDTH):
        balance[i] = 0.0
    for member in marked:
        vertex = cube.vertices[uint32(member >> 1)]
        for i in range(QUBITS):
            balance[i] += vertex[i]
    for i in range(WIDTH):
        size = 0.0
        for j in range(QUBITS):
            size += abs(flat[j, i])
        keys[i] = size
    for i in range(QUBITS):
        normal = flat[NORMAL, i]
        steps[i] = copysign(1.0, normal * BALANCE_RANGE + balance[i] + 0.5)
        key = keys[i] + NORMAL_WEIGHT * abs(normal) + DIAGONAL_WEIGHT * flat[i, i]
        key = (key * BALANCE_RANGE + steps[i] * balance[i]) * QUBIT_RANGE + i
        keys[i] = key if i < L else -inf
    count_above(keys, work.places)
    # A coordinate adds its sign, flipped if need be, times half of its new place's value.
    for i in range(L):
        steps[i] *= 1 << (L - 1 - int(work.places[i]))
    for place in range(len(marked)):
        image = int(dot(steps, cube.vertices[uint32(marked[place] >> 1)])) + (1 << L) - 1
        images[place] = image | marked[place] & 1
    sort_distinct(images, marked)


def sort_distinct(values: Array, result: Array) -> None:
    """Sort as many distinct values as `result` has room for, by counting the smaller ones.

    That has no branches to mispredict.
    """
    for place in range(len(result)):
        smaller = 0
        for other in range(len(result)):
            smaller += values[other] < values[place]
        result[uint32(smaller)] = values[place]


def write_child(
    row: Array, last: int, base: int, cube: Cube, rays: Rays, work: Workspace, out: Output
) -> None:
    """Write the child whose metric is in `work`, and whose new kets are listed from `last`."""
    flat, child = work.tables.flat, work.tables.child
    written, width = out.children[out.counters[CHILD_ENTRIES] :], len(row)
    numerator = child[GRAM, 0] * foot_denominator(flat)
    denominator = flat[GRAM, 0] * foot_denominator(child)
    written[0] = int(NEARNESS_SCALE * numerator) // int(denominator)
    for place in range(1, width):
        written[place] = row[place] & ~1
    while last >= base:
        written[width] = (last - base) << 1 | 1
        width, last = width + 1, rays.previous[last - base]
    standardise(written[1:width], child, cube, work)
    out.widths[out.counters[CHILDREN]] = width
    out.counters[CHILDREN] += 1
    out.counters[CHILD_ENTRIES] += width


def grow(
    rows: Array,
    rank: int,
    bound: Any,
    cube: Cube,
    rays: Rays,
    kets: KetValues,
    work: Workspace,
    out: Output,
) -> None:
    """Go on from row `out.counters[READ]` until the rows end or the output may overflow."""
    L, counters, flat, child = cube.L, out.counters, work.tables.flat, work.tables.child
    # No flat has more children than there are kets, nor more new kets in all of them together.
    most_children, most_entries = 1 << L, (rows.shape[1] + 1) << L
    while (
        counters[READ] < len(rows)
        and counters[FEET] + most_children < len(out.feet)
        and counters[CHILD_ENTRIES] + most_entries < len(out.children)
    ):
        row = rows[counters[READ]]
        counters[READ] += 1
        base = counters[READ] << L
        unpack(row, rank, cube, work)
        write_foot(flat, L, work, out)
        promising = list_promising(L, work, kets)
        link_rays(work.tables.forms, L + 1 - rank, L, rays, base, work.row)
        for ket in kets.listed[: keep_unopposed(kets.listed[:promising], rays, base)]:
            ray = rays.table[uint32(rays.packed[ket])]
            last = rays.last[ray]
            if last < base:
                continue  # The ray has had its turn.
            rays.last[ray] = 0
            if not extend(flat, cube.vertices[ket], work.row, child):
                continue  # The child would contain the origin.
            excess = child[GRAM, 0] * bound.denominator - foot_denominator(child) * bound.numerator
            if excess < bound.margin:
                continue
            if rank < L - 1:
                write_child(row, last, base, cube, rays, work, out)
            else:
                write_foot(child, L, work, out)


def fill_tableau(cells: Array, members: Array, cube: Cube) -> int:
    """Write the columns of the kets, and pad them with zeros. Returns the width."""
    width = (len(members) // WIDTH + 1) * WIDTH
    for place, ket in enumerate(members):
        for j in range(ROWS):
            cells[j, uint32(1 + place)] = cube.columns[ket, j]
    for place in range(1 + len(members), width):
        for j in range(ROWS):
            cells[j, uint32(place)] = 0.0
    return width


def pivot_on(tableau: Tableau, width: int, row: int, place: int, scale: float) -> float:
    """Bareiss's step, as the column at a place enters the basis. Returns the new scale."""
    cells, column = tableau.table.cells, tableau.column
    for j in range(ROWS):
        column[j] = cells[j, place]
    for i in range(width):
        tableau.row[i] = cells[row, i]
    pivot: float = cells[row, place]
    column[row] -= scale  # The step then leaves the pivot's own row as it is, but for the sign.
    cross_out(cells, pivot, column, tableau.row, copysign(scale, pivot), cells, width)
    tableau.basis[row] = place
    return abs(pivot)


def first_eligible(any_sign: bool, values: Array, width: int) -> int:
    """The place of the first ket whose value is negative, or nonzero with `any_sign`, or else 0."""
    for place in range(1, width):
        if values[place] != 0 if any_sign else values[place] < 0:
            return place
    return 0


def rank_if_inside(tableau: Tableau, L: int, width: int) -> int:
    """`hull.combine` for one system, or 0 if the point is outside the hull."""
    cells, basis, rank, scale = tableau.table.cells, tableau.basis, 0, 1.0
    for row in range(L + 1):
        place = first_eligible(True, cells[row], width)
        if place:
            scale = pivot_on(tableau, width, row, place, scale)
            rank += 1
        elif cells[row, 0]:
            return 0
    # Bland's rule: of the kets that may leave or enter the basis, the first does.
    while True:
        row, least = -1, width
        for j in range(ROWS):
            if (cells[j, 0] < 0) & (basis[j] < least):
                row, least = j, basis[j]
        if row < 0:
            return rank
        place = first_eligible(False, cells[row], width)
        if not place:
            return 0
        scale = pivot_on(tableau, width, row, place, scale)


def write_terms(tableau: Tableau, members: Array, terms: Array) -> None:
    """`hull.Combination.terms` for one system."""
    side = tableau.table.cells[:, 0]
    total = 0.0
    for entry in side:
        total += entry
    inverse = 1 / common_factor(side, total)
    for row in range(len(terms)):
        weight = int(rounded(side[row] * inverse))
        terms[row] = int(members[tableau.basis[row] - 1]) << WEIGHT_BITS | weight if weight else 0


def sift(equations: Array, cube: Cube, kets: KetValues, tableau: Tableau, found: Any) -> None:
    """Fill in a `hull.Sifted`, which has no room for terms if they are not wanted."""
    L, heights, flags, cells = cube.L, kets.heights, kets.flags, tableau.table.cells
    for number in range(len(equations)):
        level, normal = int(equations[number, 0]), equations[number, 1:]
        total, square = 0, 0
        for entry in normal:
            total += entry
            square += int(entry) * entry
        if level * normal[0] > square:  # The foot lies outside the cube.
            continue
        on_every_ket(-(level + total) // 2, normal, L, heights)
        above = 0
        for ket in range(len(heights)):
            above += heights[ket] >= 0
        for ket in range(len(heights)):
            flags[ket] = heights[ket] == 0
        width = fill_tableau(cells, kets.listed[: list_flagged(kets)], cube)
        cells[0, 0] = 2 * square
        for i in range(L):
            cells[1 + i, 0] = square + level * normal[i]
        rank = rank_if_inside(tableau, L, width)
        if rank:
            found.ranks[number], found.above[number] = rank, above
            if found.terms.size:
                write_terms(tableau, kets.listed, found.terms[number])
