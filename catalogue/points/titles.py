"""The titles by which tables, figures and pages name classes, such as W5 or |1⟩ ⊗ Phi3.

A class is named after a state that it contains. Unlike a point's `name`, which programs use, a
title states the number of qubits. Most classes have no title, and are known by β alone.
"""

import re
from collections.abc import Sequence
from fractions import Fraction

from .beta import HALF, Beta, label_of, over_common_denominator
from .criticality import parts_of
from .naming import class_and_name

NAMED_AFTER = "A class is named after a state that it contains."
BISEP = "BiSep means that one qubit is pure, so it does not include Bell ⊗ Bell."
DICKE = "The critical state of a Dicke class need not be SLOCC equivalent to the Dicke state."

# In the order in which they are applied.
_TO_LATEX = (
    (r"Dicke\((\d+),(\d+)\)", r"D_{\1}^{\2}"),
    (r"Phi(\d)", r"\\Phi_\1"),
    (r"(?<!\\)\b([A-Z][A-Za-z]*)", r"\\mathrm{\1}"),
    (r"\}(\d+)", r"}_{\1}"),
    (" ⊗ ", r"{\\otimes}"),
    ("⟩", r"\\rangle"),
)


def title_of(beta: Beta) -> str:
    """The title of the class of a critical β in decreasing order, or "" if it has none."""
    if title := _single_title(beta):
        return title
    pure = beta.count(HALF)
    if pure:
        rest = title_of(beta[pure:])
        return rest and f"{_pure_qubits(pure)} ⊗ {rest}"
    titles = [_single_title(part) for part in parts_of(beta)]
    return " ⊗ ".join(titles) if all(titles) else ""


def title_and_label(beta: Sequence[Fraction]) -> str:
    """Like W3 (L3.6.1-1-1), for a critical β in any order. It is the label if there is no title."""
    title = title_of(tuple(sorted(beta, reverse=True)))
    return f"{title} ({label_of(beta)})" if title else label_of(beta)


def product_text(parts: Sequence[Beta]) -> str:
    """A product of genuine classes, such as |1⟩ ⊗ Phi3. A class with no title shows its label."""
    factors = [_single_title(part) or label_of(part) for part in parts if len(part) > 1]
    pure = len(parts) - len(factors)
    return " ⊗ ".join([_pure_qubits(pure), *factors] if pure else factors)


def title_in_latex(title: str) -> str:
    """A title, a product or a name as a LaTeX formula between dollar signs. Figures use it too."""
    formula = re.sub(r"L\d+\.(\d+)\.([-\d]+)", _label_as_vector, title)
    formula = formula.replace("W3x1", "|1⟩ ⊗ W3")
    for pattern, replacement in _TO_LATEX:
        formula = re.sub(pattern, replacement, formula)
    return f"${formula}$" if formula else ""


def _single_title(beta: Beta) -> str:
    """The title of a class that is named without a tensor product, or ""."""
    L = len(beta)
    type_, name = class_and_name(*over_common_denominator(beta))
    if type_ == "ghz" and L == 2:
        return "Bell"
    if type_ in ("ghz", "w"):
        return f"{name}{L}"
    if type_ == "dicke":
        return f"Dicke({L},{L * (HALF - beta[0])})"
    return "" if name in (None, "W3x1") else str(name)


def _pure_qubits(count: int) -> str:
    return f"|{'1' * count}⟩"


def _label_as_vector(label: re.Match[str]) -> str:
    denominator, numerators = label.groups()
    return f"({numerators.replace('-', ',')})/{denominator}"
