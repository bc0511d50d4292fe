"""Running independent chunks, here or elsewhere, and keeping their results. No mathematics."""
