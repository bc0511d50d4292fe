import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.helpers import wait_for


@contextmanager
def serving(db, *options, **limits):
    """The URL of a real `critdb serve`, which must end cleanly and never show a traceback."""
    code = (
        f"from critdb.web import quotas; vars(quotas).update({limits});"
        "from critdb.cli.main import main; main()"
    )
    with tempfile.NamedTemporaryFile() as file:
        log = Path(file.name).read_text
        command = [sys.executable, "-c", code, "serve", "--port", "0", "--db", str(db), *options]
        with subprocess.Popen(command, stderr=file) as process:
            try:
                wait_for(lambda: "\n" in log())
                url = log().splitlines()[0].rpartition(" ")[2]
                assert url.startswith("http://127.0.0.1:"), log()
                yield url
            finally:
                process.send_signal(signal.SIGINT)
        assert process.returncode == 0 and "Traceback" not in log(), log()
