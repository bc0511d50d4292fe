"""The command's streams and exits, with no process of their own."""

import errno
import io
import signal
import sys
from types import SimpleNamespace

import pytest

from critdb.cli import main, state_options, streams
from critdb.reading.core.limits import MAX_FILE_BYTES
from tests.helpers import run


def test_what_an_encoding_lacks_is_spelt_in_ascii():
    text = "a ≥ β² ﬁ Δ ς é ☃"
    spelt = [streams._spell(UnicodeEncodeError("ascii", text, n, n + 1, "")) for n in range(16)]
    assert "".join(word for word, _ in spelt) == r"a >= beta^2 fi delta \u03c2 \xe9 \u2603"
    assert [place for _, place in spelt] == list(range(1, 17))


@pytest.mark.parametrize(
    ("number", "raised"),
    [
        (errno.EINVAL, "Broken pipe"),
        (errno.EBADF, "is closed"),
        (errno.ENOSPC, "as it was"),
        (errno.EIO, "as it was"),
        (errno.EAGAIN, "as it was"),
    ],
)
def test_results_fail_once_and_messages_never(number, raised):
    def write(data):
        raise OSError(number, "as it was")

    results, messages = (streams._Pipe(SimpleNamespace(write=write), x) for x in (True, False))
    with pytest.raises(OSError, match=raised):
        results.write(b"abc")
    assert results.write(b"abc") == messages.write(b"abc") == 3 and results.writable()


def test_only_messages_are_written_line_by_line(monkeypatch):
    files = {name: io.BytesIO() for name in ("stdout", "stderr")}
    for name, file in files.items():
        monkeypatch.setattr(sys, name, io.TextIOWrapper(file, "ascii"))
    streams.prepare_streams()
    for name in files:
        print("λ", file=getattr(sys, name))
    assert [file.getvalue() for file in files.values()] == [b"", b"lambda\n"]


@pytest.mark.parametrize(
    ("error", "status"), [(KeyboardInterrupt(), 130), (OSError("Full"), 1), (signal.SIGTERM, 143)]
)
def test_how_the_command_ends(monkeypatch, error, status):
    def app():
        if isinstance(error, BaseException):
            raise error
        signal.signal.call_args_list[0].args[1](error, None)

    monkeypatch.setattr(main, "make_app", lambda commands: app)
    assert run("stats", status=status).stderr == ("Error: Full.\n" if status == 1 else "")


def test_only_the_command_that_is_asked_for_is_prepared(monkeypatch):
    asked = []
    monkeypatch.setattr(main, "make_app", lambda commands: asked.append(commands) or sys.exit)
    for arguments in (["show", "query"], ["--help", "show"]):
        run(*arguments, status=None)
    assert asked == [["show"], main.COMMANDS]


def test_standard_input_is_read_to_just_past_the_limit(monkeypatch):
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=SimpleNamespace(read=lambda n: n)))
    assert state_options.sources(["-", "|0>"], 2) == [MAX_FILE_BYTES + 1, "|0>"]
    for words, count, wanted in ((["-", "-"], 2, "two states"), (["a", "b"], 1, "one state")):
        with pytest.raises(ValueError, match=wanted):
            state_options.sources(words, count)
