"""Figures for a journal column. They use shape and lightness, never colour alone."""
