"""One pure state: its class, factors, family and filters."""
