"""What a point is: its β, states, names and fields, and how people write and filter them."""
