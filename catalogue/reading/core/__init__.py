"""What every stage shares: the documents, the options, the report, the refusals and the limits."""
