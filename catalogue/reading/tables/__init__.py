"""The cells and headings of a table, and the check of whatever a reading has left over."""
