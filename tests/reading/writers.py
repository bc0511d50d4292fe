"""A state written in each form, by the libraries themselves where there is one.

The benchmarks use these too. Each writer takes a complex vector and gives text.
"""

import csv
import io
import json

import numpy as np
import pandas as pd


def bits(state):
    L = len(state).bit_length() - 1
    return [f"{index:0{L}b}" for index in range(len(state))]


def terms(state):
    return [(ket, z) for ket, z in zip(bits(state), state.tolist(), strict=True) if z]


def spaced(z, unit):
    return f"{z.real!r} {'-' if z.imag < 0 else '+'} {abs(z.imag)!r}{unit}"


def mathematica(z):
    return spaced(z, " I").replace("e", "*^")


def lettered(state, letters, between=""):
    def label(ket):
        return between.join(letters[int(digit)] for digit in ket)

    # A spin state shows its alphabet only by a -1, which a zero term can supply.
    zero = f" + 0|{label('1' * len(bits(state)[0]))}⟩" * bool(between and not state[-1])
    return " + ".join(f"{z}|{label(ket)}⟩" for ket, z in terms(state)) + zero


def subscripted(state):
    def product(ket):
        named = zip(ket, "ABCDEFGHIJKLMNOP", strict=False)
        return "".join(reversed([f"|{digit}>_{name}" for digit, name in named]))

    return " + ".join(f"{z}{product(ket)}" for ket, z in terms(state))


def savetxt(values, **options):
    file = io.StringIO()
    np.savetxt(file, values, **options)
    return file.getvalue()


def table(state, columns, delimiter=","):
    cells = {
        "index": range(len(state)),
        "bitstring": bits(state),
        "amplitude": state.tolist(),
        "re": state.real.tolist(),
        "im": state.imag.tolist(),
        "modulus": np.abs(state).tolist(),
        "phase": np.angle(state).tolist(),
        "phase (deg)": np.angle(state, deg=True).tolist(),
        "note": ["checked, twice"] * len(state),
    }
    file = io.StringIO()
    rows = zip(*(cells[column] for column in columns), strict=True)
    csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows([columns, *rows])
    return file.getvalue()


def frame(state):
    return pd.DataFrame({"real": state.real, "imag": state.imag})


def printed(values, how=str):
    with np.printoptions(threshold=2**20):
        return how(values)


def column(state, unit):
    return "\n".join(f"   {spaced(z, unit)}" for z in state.tolist())


def pairs(state):
    return np.column_stack([state.real, state.imag]).tolist()


EXPRESSIONS = {
    "kets": lambda s: " + ".join(f"{z}|{ket}>" for ket, z in terms(s)),
    "LaTeX": lambda s: (
        "\\begin{align}\\label{eq:a}\n|\\psi\\rangle &= "
        + " \\\\\n&+ ".join(rf"\left({spaced(z, 'i')}\right)\ket{{{k}}}" for k, z in terms(s))
        + ".\n\\end{align}"
    ),
    "pmatrix": lambda s: (
        r"\frac12\begin{pmatrix}"
        + r" \\ ".join(spaced(z, "i") for z in s.tolist())
        + r"\end{pmatrix}"
    ),
    "SymPy": lambda s: " + ".join(f"({spaced(z, '*I')})*|{ket}>" for ket, z in terms(s)),
    "polarisation": lambda s: lettered(s, "HV"),
    "arrows": lambda s: lettered(s, "↑↓"),
    "spins": lambda s: lettered(s, ("+1", "-1"), ","),
    "subscripts": subscripted,
}
TABLES = {
    "column": savetxt,
    "row": lambda s: ",".join(spaced(z, "i").replace(" ", "") for z in s.tolist()),
    "savetxt with a heading": lambda s: savetxt(pairs(s), header="real imag"),
    "CSV": lambda s: table(s, ["index", "re", "im"]),
    "CSV in another order": lambda s: table(s, ["im", "note", "bitstring", "re"]),
    "TSV, polar": lambda s: table(s, ["phase", "modulus"], "\t"),
    "semicolons": lambda s: table(s, ["modulus", "phase (deg)"], ";").replace(".", ","),
    "rows by ket": lambda s: "\n".join(f"|{k}> {z}" for k, z in zip(bits(s), s, strict=True)),
    "pandas CSV": lambda s: frame(s).to_csv(),
    "pandas printout": lambda s: frame(s).to_string(),
}
LITERALS = {
    "JSON pairs": lambda s: json.dumps({"run": 3, "statevector": pairs(s)}),
    "JSON by ket": lambda s: json.dumps({k: [z.real, z.imag] for k, z in terms(s)}, indent=1),
    "JSON columns": lambda s: json.dumps(frame(s).to_dict("list")),
    "JSON records": lambda s: json.dumps(frame(s).to_dict("records")),
    "Python list": lambda s: repr(s.tolist()),
    "Python dictionary": lambda s: repr(dict(terms(s))),
}
PRINTOUTS = {
    "NumPy str": printed,
    "NumPy repr": lambda s: printed(s, repr),
    "QuTiP": lambda s: (
        f"Quantum object: dims=[[{len(s)}], [1]], shape=({len(s)}, 1), type='ket', dtype=Dense\n"
        f"Qobj data =\n{printed(s[:, None])}"
    ),
    "MATLAB": lambda s: f">> psi\n\npsi =\n\n{column(s, 'i')}\n",
    "Julia": lambda s: f"{len(s)}-element Vector{{ComplexF64}}:\n{column(s, 'im')}",
    "Mathematica": lambda s: "Out[2]= {" + ", ".join(map(mathematica, s.tolist())) + "}",
}
WRITERS = EXPRESSIONS | TABLES | LITERALS | PRINTOUTS
