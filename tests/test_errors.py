import pickle

import pytest

from critdb.errors import InputError, MissingExtraError
from critdb.reading.core.record import Refusal


@pytest.mark.parametrize(
    "error",
    [InputError("No."), MissingExtraError("Plotting", "plot"), Refusal("It is empty", "row 2")],
    ids=lambda error: type(error).__name__,
)
def test_an_error_leaves_a_worker_process_unchanged(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))
