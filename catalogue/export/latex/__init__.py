"""LaTeX tables that need no package and no editing.

`contents.py` gives a table as a `Grid`, and `notes.py` has the sentences that explain it.
`splitting.py` decides how many floats it needs, from the estimates in `widths.py`. `tabular.py`
writes each part, in a form that lets TeX measure it and choose its width, line breaks and type
size. `document.py` puts the parts into floats and into a file.
"""
