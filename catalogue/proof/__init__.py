"""Checking a catalogue in exact arithmetic, without the enumerator. See docs/proof.md.

Formulas that the solver also has are written again here on purpose.
"""
