"""Drives `lastmile mcp` through the official Python SDK, which checks answers by their schemas."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from anyio.from_thread import BlockingPortal, start_blocking_portal
from harness import PROGRAM
from mcp import Client, StdioServerParameters


class Agent:
    def __init__(self, portal: BlockingPortal, client: Client) -> None:
        self.wait, self.client = portal.call, client

    def ask(self, tool: str, **arguments: Any) -> Any:
        """The answer of a tool that must succeed."""
        result = self.wait(self.client.call_tool, tool, arguments)
        (text,) = result.model_dump()["content"]
        assert not result.is_error, text
        assert json.loads(text["text"]) == result.structured_content
        return result.structured_content

    def refusal(self, tool: str, **arguments: Any) -> str:
        """The words of a tool that must fail."""
        result = self.wait(self.client.call_tool, tool, arguments)
        (text,) = result.model_dump()["content"]
        assert result.is_error, text
        return str(text["text"])


@contextlib.contextmanager
def connect(
    *folders: Path, program: Path = PROGRAM, cwd: Path | None = None, mode: str = "auto"
) -> Iterator[Agent]:
    server = StdioServerParameters(command=str(program), args=["mcp", *map(str, folders)], cwd=cwd)
    client = Client(server, mode=mode, read_timeout_seconds=300)
    with start_blocking_portal() as portal, portal.wrap_async_context_manager(client):
        yield Agent(portal, client)
