"""The limits on a state's input, which keep every refusal quick."""

from .refusal import Code, Refusal

MAX_FILE_BYTES = 32 * 2**20
# What one compressed variable of a .mat file may unpack to, and all that are decoded together.
MAX_VARIABLE_BYTES = 2 * MAX_FILE_BYTES
MAX_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
MAX_CHARACTERS = 8 * 2**20
MAX_TOKENS = 600_000
# The entries of a density matrix of 9 qubits, the largest that the limits on text let through.
MAX_CELLS = 300_000
# Characters in a row that have no number among them, or no separator.
MAX_STRETCH = 20_000
MAX_NESTING = 50
MAX_EXPONENT = 1000
# Steps of work, each about that of scaling one amplitude, while an expression is expanded.
MAX_WORK = 6_000_000


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise Refusal(
            Code.TOO_LARGE,
            f"The data exceed the limit of {MAX_FILE_BYTES >> 20} MB",
            "Save only the state, as a vector if it is pure",
        )


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        problem = f"The input exceeds the limit of {limit:,} {what}"
        raise Refusal(Code.TOO_LARGE, problem, "Save the state as a .npy file")
