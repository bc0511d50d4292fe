"""The limits on a state's input, which keep every refusal quick."""

MAX_QUBITS = 16
MAX_FILE_BYTES = 32 * 2**20
MAX_CHARACTERS = 5 * 2**20
MAX_TOKENS = 600_000
MAX_NESTING = 50
MAX_EXPONENT = 1000
# Amplitudes that sums and tensor products may touch while an expression is expanded.
MAX_WORK = 3_000_000
