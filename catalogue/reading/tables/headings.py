"""The role of a table's column, from its heading."""

import re
from collections.abc import Sequence
from functools import lru_cache

_STATE = r"(?:amplitudes?|amps?|ampl|coefficients?|coeffs?|coefs?|values?|psi|ψ|statevector|c|z)"
_OF = rf"(?: ?(?:parts?|of|the|{_STATE}|a))*"
_ROLES = {
    "index": r"index|idx|indices|rows?|no|n|k|i|unnamed 0|level 0|",
    "column": r"col(?:umn)?s?|j|bra",
    "qubit": r"(?:q|qubit|bit) ?[0-9]+",
    "ket": r"(?:computational )?basis(?: (?:states?|kets?|vectors?|labels?))?|bit ?strings?|bits"
    r"|binary|kets?|states?|outcomes?|labels?|configuration",
    "real": rf"(?:{_STATE} ?)?re(?:al)?{_OF}",
    "imaginary": rf"(?:{_STATE} ?)?im(?:g|ag(?:inary)?)?{_OF}",
    "modulus": rf"(?:{_STATE} )?(?:abs(?:olute)?|mod(?:ulus)?|moduli|mag(?:nitudes?)?|r){_OF}",
    "phase": rf"(?:{_STATE} )?(?:phases?|angles?|arg(?:ument)?|theta|phi|θ|φ){_OF}"
    r"(?: (?:in )?(?:units of |multiples of )?"
    r"(?:(?:pi )?rad(?:ians?)?|deg(?:rees?)?|pi))?",
    "probability": r"prob\w*|p|counts?|shots|frequency|populations?|weights?"
    rf"|(?:abs|mod|(?:abs |mod )?{_STATE}) ?(?:2|squared?)",
    "amplitude": rf"(?:complex |probability |state )?{_STATE}|state vector|complex|wave ?function",
    "note": r"notes?|comments?|remarks?|description",
}
_HALVES = {"real": {"re", "real"}, "imaginary": {"im", "img", "imag", "imaginary"}}
_MULTIPLYING = re.compile(r"\b(?:signs?|sgn|(?:pre)?factors?|scale|multiplier|denominator)\b")
_OF_A_PHASE = re.compile(r"\b(?:phase\w*|angles?|arg|phi|φ|theta|θ|im|imag\w*)\b")
_OF_AN_ERROR = re.compile(r"\b(?:err\w*|std\w*|sd|sigma|σ|unc\w*|delta|δ|d)\b")
VALUES = ("amplitude", "real", "imaginary", "modulus", "phase", "probability")


def spelled(heading: str) -> str:
    """A heading in small letters, with spaces for its punctuation."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:80]).lower().replace("°", " deg")
    text = re.sub(r"\|(\w+)\|", r"abs \1", text).replace("²", " 2").replace("π", " pi")
    return " ".join(re.findall(r"[^\W_]+", text))


@lru_cache(maxsize=256)
def role_of(heading: str) -> str | None:
    words = spelled(heading)
    if re.fullmatch(rf"{_STATE} ?2", words) and not re.search(r"[\^²*]", heading):
        return None  # psi2 is a second state, and no square.
    return next((role for role, known in _ROLES.items() if re.fullmatch(known, words)), None)


def roles_of(headings: Sequence[str]) -> list[str | None]:
    roles = [role_of(heading[:80]) for heading in headings]
    words = list(map(spelled, headings))
    # Some words mean one thing or another by their company.
    if "r" in words and "i" in words and "phase" not in roles:
        roles[words.index("r")], roles[words.index("i")] = "real", "imaginary"
    unsure = {"phi", "φ"} if "modulus" not in roles else set()
    if not set(roles) & {"amplitude", "real", "imaginary", "modulus", "probability"}:
        unsure.add("state")
    return [None if word in unsure else role for word, role in zip(words, roles, strict=True)]


def half_of(name: str) -> str | None:
    """Whether a name like rho_re speaks of just the real or just the imaginary part."""
    words = set(spelled(name).split())
    halves = [half for half, known in _HALVES.items() if words & known]
    return halves[0] if len(halves) == 1 else None


def real_and_imaginary(names: Sequence[str]) -> tuple[str, str] | None:
    """The names of the two parts, in that order, if there is one of each."""
    real, imaginary = ([name for name in names if half_of(name) == half] for half in _HALVES)
    return (real[0], imaginary[0]) if len(real) == len(imaginary) == 1 else None


def multiplies(heading: str) -> bool:
    """Whether a heading names a sign or a factor of the amplitudes."""
    return bool(_MULTIPLYING.search(spelled(heading)))


def names_a_phase(heading: str) -> bool:
    """Whether a heading speaks of a phase or an imaginary part, and not of its error bar."""
    words = spelled(heading)
    return bool(_OF_A_PHASE.search(words)) and not _OF_AN_ERROR.search(words)
