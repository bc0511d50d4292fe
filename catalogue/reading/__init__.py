"""From text, a file or an object to a state.

The form is recognised first. Its module must then account for every character or cell, and
refuses whatever is left over or reads in two ways. Nothing is evaluated or unpickled.
"""
