"""One point by its label, name or β, with its neighbours and its polytope, with no database."""
