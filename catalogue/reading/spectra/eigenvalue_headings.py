"""What a heading or a key says of the numbers under it, in a table of eigenvalues."""

import re

from ..tables.headings import role_of, spelled

LABEL, VALUE, BAR, INDIRECT_BAR, OTHER = "label", "value", "bar", "indirect bar", "other"

_SIDE = r"(?:small(?:er|est)?|large(?:r|st)?|min(?:imum)?|max(?:imum)?|low(?:er)?|high(?:er)?)"
_EIGENVALUE = (
    r"(?:eig(?:en)? ?(?:val(?:ue)?|wert)?[se]?|e?val(?:ue)?s?|evs?|lam(?:bda)?s?|λ"
    r"|spectr(?:um|a)|mean)"
)
_ERROR = (
    r"(?:err(?:or)?s?(?: ?bars?)?|uncertaint(?:y|ies)|unc|sigmas?|σ|std(?: ?(?:dev|err))?|stdev"
    r"|sd|sem?|deviations?|fehler|unsicherheit|delta|δ|pm|tol(?:erance)?)"
)
_OF_AN_ERROR = rf"(?:{_EIGENVALUE}|{_SIDE}|standard|abs|absolute|stat|sys|total|of|in|the|[0-9]+)"
_QUBIT = r"(?:q|qubit|site|party|ion|spin|photon)"
# The first role that fits is taken.
_ROLES = {
    LABEL: rf"{_QUBIT}s?(?: (?:index|number|no|id|names?|labels?))?|names?|labels?|subsystem|nr|id",
    BAR: rf"(?:{_OF_AN_ERROR} ?)*{_ERROR}(?: ?{_OF_AN_ERROR})*|d ?{_EIGENVALUE}",
    INDIRECT_BAR: rf".*\b(?:var|variances?|rel(?:ative)? ?{_ERROR}|{_ERROR} (?:rel|percent))\b.*",
    OTHER: r"purit(?:y|ies)|entrop(?:y|ies)|fidelity|bloch.*|(?:sigma|σ) ?[xyz]|counts?|shots|run"
    r"|time|date|sum|trace|notes?|comments?",
    VALUE: rf"(?:.* )?{_EIGENVALUE}(?: .*|[0-9]+)?|{_SIDE}|l ?[0-9]+|data|results?",
}
_ONE_QUBIT = re.compile(rf"(?:.* )?{_QUBIT} ?(?:[0-9]+|\b[a-p])")
_NUMBERED = re.compile(rf"(?:{_EIGENVALUE}|l) ?(?:[0-9]+|\b[a-p])")


def role_in_spectra(heading: str) -> str | None:
    words = spelled(heading)
    if heading.strip() in ("±", "+/-", "+-"):
        return BAR
    role = next((role for role, known in _ROLES.items() if re.fullmatch(known, words)), None)
    if role == BAR and "%" in heading:
        return INDIRECT_BAR
    if role in (None, VALUE) and re.search(rf"\b{_ERROR}\b", words) and len(words.split()) < 4:
        return BAR
    if role is None and role_of(heading) == "index":
        return LABEL
    return role or (VALUE if names_one_qubit(heading) else None)


def names_one_qubit(heading: str) -> bool:
    """Whether this is a name like q1, qubit 2 or B."""
    return bool(_ONE_QUBIT.fullmatch(spelled(heading)) or re.fullmatch("[A-P]", heading))


def is_numbered(heading: str) -> bool:
    """Whether this is a name like λ1, whose number may be that of a qubit or of an eigenvalue."""
    return bool(_NUMBERED.fullmatch(spelled(heading)))


def names_a_side(heading: str) -> bool:
    """Whether this speaks of the smaller or the larger eigenvalue."""
    return bool(re.search(rf"\b{_SIDE}\b", spelled(heading)))
