"""The grammar of numbers, kets, lists and named states, and their arithmetic."""
