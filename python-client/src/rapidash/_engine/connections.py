"""Py4J connections to the engine's one method."""

import contextlib
import logging
import socket
from collections import deque
from typing import Any

from py4j import protocol
from py4j.java_gateway import GatewayConnection, GatewayParameters

_CALL = f"{protocol.CALL_COMMAND_NAME}{protocol.ENTRY_POINT_OBJECT_ID}\ncall\n"


def _hides_token(record: logging.LogRecord) -> bool:
    return f"Command to send: {protocol.AUTH_COMMAND_NAME}\n" not in str(record.msg)


logging.getLogger("py4j.java_gateway").addFilter(_hides_token)


class Connections:
    """A connection for each thread that is calling.

    Py4J's own pool is not used: it sends a failed call again, and logs to the root logger.
    """

    def __init__(self, port: int, token: str) -> None:
        self._parameters = GatewayParameters(address="127.0.0.1", port=port, auth_token=token)
        self._idle: deque[Any] = deque()

    def call(self, request: str) -> str:
        """Raises `ConnectionError` if no answer comes."""
        try:
            connection = self._idle.pop()
        except IndexError:
            connection = GatewayConnection(self._parameters)
            connection.wr = None  # Its callback, run in a forked child, shuts the parent's socket.
            connection.socket.settimeout(None)  # Whatever default the program has set.
        try:
            if not connection.is_connected:
                connection.start()
                connection.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            command = _CALL + protocol.get_command_part(request) + protocol.END_COMMAND_PART
            answer = connection.send_command(command)
            if protocol.is_error(answer)[0]:
                raise ConnectionError("the engine refused the call")
            reply: str = protocol.get_return_value(answer, None)
        except (protocol.Py4JError, OSError) as error:
            _close(connection)
            raise ConnectionError(str(error)) from None
        self._idle.append(connection)
        return reply

    def close(self) -> None:
        with contextlib.suppress(IndexError):
            while True:
                _close(self._idle.pop())


def _close(connection: Any) -> None:
    # Py4J's `close` fails on a connection that was never made.
    (connection if connection.is_connected else connection.socket).close()
