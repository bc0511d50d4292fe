"""From a text, a file or an object to a state, or to the eigenvalues of each qubit.

An input passes through three stages. Nothing in it is executed or unpickled.

    source  →  document  →  amplitudes or eigenvalues  →  result

Take this file, which is given to `state.read_state`:

>>> from critdb.reading.state import read_state
>>> file = b'''# third run
... basis,Sz,amplitude
... 00,1,0.6
... 11,-1,0.8'''

**1. The source becomes a document.** This stage deals with syntax, and is the same for states and
for eigenvalues. `forms.py` has the table of all forms, and asks each whether it recognises the
source. If several do, each is read, and they must agree. Here no binary form does, so
`files/binary.py` decodes the bytes. Then `text/page.py` sets comments and titles aside, and finds
the heading. The form "table" recognises the rest, and `text/delimited.py` splits it into a `Grid`
of cells, which are still text. `core/documents.py` defines all the kinds of document.

**2. The document is interpreted.** `amplitudes/interpretation.py` passes each kind to its module.
For a grid that is `amplitudes/amplitude_columns.py`, which learns from the heading that the first
column has the kets and the last has the amplitudes. The column Sz is never read, so it is *left
over*.

**3. The result is finished,** in `state.py`. `amplitudes/accuracy.py` finds the tolerance, by
interpreting the same document again with perturbed digits. `tables/leftovers.py` then judges what
was left over, whether a column, a key, an array or a title. Unused words are listed, unused numbers
cause a warning, and unused kets, bit strings or phases cause the input to be refused. Last,
`amplitudes/shapes.py` makes a unit vector of the array.

>>> state = read_state(file)
>>> state.read_as.kets, state.read_as.left_out
('0.6|00> + 0.8|11>', "the comment 'third run', the column 'Sz'")
>>> state.warnings[0].partition(". ")[0]
"The column 'Sz' contains numbers, but was not used"

**Which file handles which input.** The last column is for states.

    form        first stage          document     second stage, in amplitudes/
    table       text/delimited.py    Grid         amplitude_columns.py
    expression  text/page.py         Expression   formulas.py, with the parser in ../formula/
    json        text/page.py         Data         data.py
    printout    text/printouts.py    Printout     interpretation.py; for Cirq, formulas.py
    blocks      text/page.py         Parts        parts.py, which chooses among named parts
    npy         files/binary.py      Array        accuracy.py
    npz         files/binary.py      Parts        parts.py
    mat         files/matlab.py      Parts        parts.py
    xlsx        files/workbook.py    Parts        parts.py, sheets.py, amplitude_columns.py

A struct is `Parts` again, and a chosen array is an `Array`. A Python object has no form:
`files/objects.py` makes a `Grid` of a pandas object, an `Array` of plain numbers, and `Data` of
anything else.

Eigenvalues enter and are finished in `eigenvalues.py`. Their second stage begins in
`spectra/plain_documents.py`, and goes on to `spectra/eigenvalue_tables.py` for a grid, or to
`spectra/eigenvalue_data.py` for lists and named parts. In the first stage, a `Subject` defines
which lines are data and which words are headings. There is one in `amplitudes/state_vocabulary.py`
and one in `spectra/eigenvalue_vocabulary.py`.

The stages pass along a `Context`. Its `Options` are frozen, its `Report` can only be added to, and
its `Numerals` give each number its value. Any stage may raise a `Refusal`.

**When a new kind of input is not read,** correct the form that nearly describes it. Add a form only
if many people save it from a named program. Otherwise refuse it, with the true cause and a remedy.
"""
