"""The metric of a flat, by fraction-free Gram–Schmidt."""

from dataclasses import dataclass

import numpy as np

from .integers import Flags, Ints, cross_out, divide_exactly, signs, sort_columns


@dataclass(frozen=True)
class Flats:
    """A batch of flats of the cube {±1}^L, each of rank k.

    `gram` is the Gram determinant D of a basis. `normal` is the W in the flat's span with
    W·v = D on the flat. `projector` is D times the projector off that span. All three are
    multiples of 4^(k-1), and are held without that factor so that 32 bits suffice. Their shapes
    are (n,), (L, n) and (L, L, n).
    """

    gram: Ints
    normal: Ints
    projector: Ints

    @classmethod
    def spanned_by(cls, members: Ints, L: int) -> "Flats":
        """The flats of the kets in each column of an (m, n) array."""
        first = signs(members[0], L)
        identity = np.eye(L, dtype=np.int32)[:, :, None]
        gram = np.full(members.shape[1], L, np.int32)
        flats = cls(gram, first, L * identity - first[:, None] * first)
        for kets in members[1:]:
            flats = flats.extended(kets)[0]
        return flats

    def take(self, index: Ints) -> "Flats":
        parts = (self.gram, self.normal, self.projector)
        return Flats(*(part.take(index, axis=-1) for part in parts))

    def extended(self, kets: Ints) -> tuple["Flats", Flags]:
        """Each flat with one more vertex, and where that raised the rank.

        Elsewhere the result is the flat itself if it holds the vertex. If it does not, the
        larger flat would hold the origin, and the result has no meaning.
        """
        scale, normal, away, raised = self._step(kets)
        projector = cross_out(self.projector, scale, away, away, 4 * self.gram)
        return Flats(scale >> 2, normal, projector), raised

    def extended_betas(self, kets: Ints) -> Ints:
        """The `betas` of the extended flats whose rank rose, without their costly projectors."""
        scale, normal, _, raised = self._step(kets)
        return _betas(scale[raised] >> 2, normal.compress(raised, axis=1))

    def _step(self, kets: Ints) -> tuple[Ints, Ints, Ints, Flags]:
        """One step of Gram–Schmidt, for the projector P and a new vertex v.

        D' = v·Pv, and W' = (D'·W + (D - W·v)·Pv) / D, each with one more factor of 4 taken out.
        """
        vertex = signs(kets, len(self.normal))
        away = np.einsum("ijn,jn->in", self.projector, vertex)
        distance = np.einsum("in,in->n", away, vertex)
        depth = self.gram - np.einsum("in,in->n", self.normal, vertex)
        divisor = 4 * self.gram
        scale = np.where(distance == 0, divisor, distance)
        normal = divide_exactly(scale * self.normal + depth * away, divisor)
        return scale, normal, away, distance > 0

    def denominators(self) -> Ints:
        """The d for which the foot, in the cube {±1/2}^L, is `normal` / d."""
        return _denominators(self.gram, self.normal)

    def betas(self) -> Ints:
        """The feet as catalogue points: rows of a least denominator and falling numerators."""
        return _betas(self.gram, self.normal)


def _denominators(gram: Ints, normal: Ints) -> Ints:
    return 2 * (np.einsum("in,in->n", normal, normal) // gram)


def _betas(gram: Ints, normal: Ints) -> Ints:
    numerators = sort_columns(np.abs(normal).astype(np.int16))[::-1]
    rows = np.vstack([_denominators(gram, normal).astype(np.int16), numerators])
    return np.ascontiguousarray((rows // np.gcd.reduce(rows[::-1], axis=0)).T)
