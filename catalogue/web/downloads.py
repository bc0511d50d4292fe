"""Downloads that never look whole when they are not.

Over HTTP/1.0, as many proxies speak it, only the end of the connection ends a download. So a
failure resets the connection, which no client or proxy takes for success.
"""

import logging
import socket
import struct
import sys
from collections.abc import Iterable
from typing import Any, ClassVar
from weakref import WeakValueDictionary

from fastapi.responses import StreamingResponse
from starlette.types import Receive, Scope, Send
from uvicorn.protocols.http.h11_impl import H11Protocol

from ..errors import CritdbError

_LINGER_NOT_AT_ALL = struct.pack("hh" if sys.platform == "win32" else "ii", 1, 0)
# The open quotation mark makes the file invalid in every format.
_CUT_SHORT = b'\n"ERROR: this download was cut short. Do not use it.\n'


class Resettable(H11Protocol):
    """A connection that a response can find by its scope."""

    by_ends: ClassVar[WeakValueDictionary[Any, "Resettable"]] = WeakValueDictionary()

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self.by_ends[self.client] = self

    def reset(self) -> None:
        line = self.transport.get_extra_info("socket")
        line.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _LINGER_NOT_AT_ALL)
        self.transport.abort()


class Download(StreamingResponse):
    def __init__(self, blocks: Iterable[str], name: str, media_type: str) -> None:
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        super().__init__(blocks, 200, headers, media_type)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        except CritdbError as error:
            await send({"type": "http.response.body", "body": _CUT_SHORT, "more_body": True})
            connection = Resettable.by_ends.get(scope["client"])
            if connection is None:
                raise
            logging.getLogger("uvicorn.error").error("A download was cut short. %s", error)
            connection.reset()
            while (await receive())["type"] != "http.disconnect":
                pass
