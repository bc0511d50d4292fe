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
source. No binary form does, so `files/binary.py` decodes the bytes. Then `text/page.py` sets the
comment aside and finds the line of words above the data. The form "table" recognises the rest, and
`text/delimited.py` splits it into a `Grid` of cells, which are still text. `core/documents.py`
defines all the kinds of document.

**2. The document is interpreted.** `amplitudes/documents.py` passes each kind to its module. For
a grid that is `amplitudes/columns.py`, which learns from the heading that the first column has the
kets and the last has the amplitudes. The column Sz is never read, so it is *left over*.

**3. The result is finished,** in `state.py`. `amplitudes/evaluation.py` finds the tolerance, by
interpreting the same document again with perturbed digits. `tables/leftovers.py` then judges what
was left over. Words are only listed, numbers cause a warning, and kets or phases would be refused.
Last, `amplitudes/shapes.py` makes a unit vector of the array.

>>> state = read_state(file)
>>> state.read_as.kets, state.read_as.left_out
('0.6|00> + 0.8|11>', "the comment 'third run', the column 'Sz'")
>>> state.warnings[0].partition(". ")[0]
"The column 'Sz' contains numbers, but was not used"

**Which file handles which input.** The last column is for states.

    form        first stage          document     second stage, in amplitudes/
    table       text/delimited.py    Grid         columns.py
    expression  text/page.py         Expression   formulas.py, with the parser in formula/
    json        text/page.py         Data         data.py
    printout    text/printouts.py    Printout     documents.py; Cirq's Factors go to formulas.py
    blocks      text/page.py         Parts        parts.py, which chooses among named parts
    npy         files/binary.py      Array        evaluation.py
    npz         files/binary.py      Parts        parts.py
    mat         files/matlab.py      Parts        parts.py
    xlsx        files/workbook.py    Parts        parts.py, and then sheets.py for the chosen sheet

A Python object has no form. `files/objects.py` makes an `Array`, `Data` or a `Grid` of it.

Eigenvalues enter through `eigenvalues.py`, and their second stage is `spectra/`. The first stage
asks a `Subject` which lines are data and which words can be headings. The answers for states are in
`amplitudes/vocabulary.py`, and those for eigenvalues are in `spectra/vocabulary.py`.

The stages pass along a `Context`. Its `Options` are frozen, its `Report` can only be added to, and
its `Numerals` give each number its value. Any stage may raise a `Refusal`.

**When a new kind of input is not read,** correct the form that nearly describes it. Add a form only
if many people save it from a named program. Otherwise refuse it, with the true cause and a remedy.
"""
