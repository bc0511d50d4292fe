"""Two pure states: the invariants that part them, and the maps that join them."""
