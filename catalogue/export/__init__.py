"""Points as CSV, JSON and LaTeX. Each writer is a stream of text."""
