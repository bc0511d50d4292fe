"""The same questions in ball arithmetic, and the certificate."""
