import pickle

import pytest

from critdb.errors import InputError, MissingExtraError
from critdb.messages import option
from critdb.reading.core.refusal import Code, Refusal


@pytest.mark.parametrize(
    "error",
    [
        InputError("No."),
        MissingExtraError("Plotting", "plot"),
        Refusal(Code.SYNTAX, "It is wrong", "Give " + option("qubits"), "row 2").as_error(),
    ],
    ids=lambda error: type(error).__name__,
)
def test_an_error_leaves_a_worker_process_unchanged(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))
