"""What the reader of a table is told: the meaning of its symbols, and where it comes from."""

from ...points.titles import NAMED_AFTER
from ...version import __version__
from .escaping import escaped

BETA = r"At a critical point, the one-qubit spectra are $1/2\pm\beta_i$."
ENTROPY = "$E$ is the maximal linear entropy in the class."
MATRICES = (
    r"$\rho_i$ is the reduced density matrix of qubit $i$, and $\sigma_z=\mathrm{diag}(1,-1)$."
)
INEQUALITIES = (
    r"With the qubits ordered as in $\beta$, the spectra $1/2\pm\lambda_i$ in a class obey these "
    r"inequalities, the bounds $0\le\lambda_i\le1/2$ and the polygon inequalities."
)
UNNORMALISED = "States are not normalised."
DIM = r"The column dim.\ gives the complex dimension of the class."
DICKE = r"$\mathrm{D}_L^k$ is the Dicke state of $L$ qubits with $k$ excitations."
DICKE_ROW = "The state listed for a Dicke class need not be SLOCC equivalent to that Dicke state."
REDUCED_MATRIX = r"$\rho_i$ is the reduced density matrix of qubit $i$."
FACE = r"The space $Z_\beta$ is spanned by the kets $k$ with $v_k\cdot\beta=\|\beta\|^2$."
DEGENERATES = (
    "A class degenerates to the classes in its closure; only direct degenerations are listed."
)
QUBITS = "$L$ is the number of qubits."
GENUINE = "A class is genuine if all its states are genuinely entangled."
COUNTS = (
    "The columns count the critical points (one for each class), their distinct linear entropies, "
    "and the genuine classes."
)
STRATA = "Strata are the classes counted separately for each distinct order of the qubits."
LEAST_NORM = r"$\|\beta\|^2_{\min}$ is the smallest non-zero value of $\sum_i\beta_i^2$."

# The note for each field whose heading does not explain it.
OF_FIELD = {
    "L": QUBITS,
    "beta": BETA,
    "norm_squared": BETA,
    "entropy": ENTROPY,
    "class": r"The type groups classes by the form of $\beta$.",
    "genuine": GENUINE,
    "morse_index": "The Morse index counts the real directions in which the entropy increases.",
    "permutations": r"Qubit orders are the distinct permutations of $\beta$.",
    "variance": "The total variance is summed over all one-qubit Pauli matrices.",
    "depth": "The depth is the least entanglement depth in the class.",
    "parameters": "The parameters label the generic SLOCC orbits in the class, and are complex.",
    "parts": "The class contains the product of its parts.",
    "title": NAMED_AFTER,
    "name": NAMED_AFTER,
    "spanning_vertices": (
        r"The vertex $v_k$ of a cube has the coordinate $+1/2$ for each digit 1 of $k$, and $-1/2$ "
        r"for each digit 0; $\beta$ is a weighted average of such vertices."
    ),
}

# The notes that the definitions of a standalone document make redundant.
DEFINED = frozenset({BETA, ENTROPY, QUBITS})

_DEFINITIONS = r"""\section*{Definitions}
Let $\rho_i$ be the reduced density matrix of qubit $i$ in a pure state of $L$ qubits, and let
$1/2\pm\beta_i$ be its eigenvalues. The linear entropy of the state is
\[ E = 1-\frac{1}{L}\sum_{i=1}^{L}\mathrm{Tr}\,\rho_i^2 = \frac{1}{2}-\frac{2}{L}\|\beta\|^2 . \]
A \emph{critical state} is one at which $E$ is stationary. Its vector $\beta$, with the entries in
decreasing order, is a \emph{critical point}. The \emph{class} of a critical point consists of the
states that stochastic local operations and classical communication (SLOCC) can bring arbitrarily
close to the one-qubit spectra $1/2\pm\beta_i$, in any order of the qubits, but not to a higher
entropy. The entropy $E$ of a critical point is therefore the maximal entropy in its class. Qubit 1
corresponds to the leftmost digit of a ket, and $(2,2,1,1)/10$ stands for $(1/5,1/5,1/10,1/10)$."""

_PAPER = (
    r"T.~Maci{\fontencoding{T1}\selectfont\k{a}}\.{z}ek and A.~Sawicki, "
    r"\emph{Critical points of the linear entropy for pure $L$-qubit states}, arXiv:1407.2639"
)


def front_matter(notes: list[str], selection: str) -> str:
    """The title, definitions and source of a standalone document.

    Args:
        notes: Further sentences for the definitions.
        selection: The command that selects the rows of the tables.
    """
    lines = [
        r"\begin{center}\Large Entanglement classes of multi-qubit pure states\end{center}",
        _DEFINITIONS,
        *notes,
        r"\section*{Source}",
        f"The classification is that of {_PAPER}.",
        f"All values are exact. They were computed by critdb {__version__}, and the rows "
        "were selected with the command",
        rf"\begin{{flushleft}}\ttfamily {escaped(selection)}\end{{flushleft}}",
    ]
    return "\n".join(lines) + "\n\n"
