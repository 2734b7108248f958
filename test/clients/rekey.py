"""Sends requests through asyncssh, which rekeys before each of them, and prints the replies."""
import asyncio
import sys

import asyncssh

END = "]]>]]>"


async def main(port, hello, *requests):
    async with asyncssh.connect(
        "127.0.0.1", int(port), username="admin", password="admin",
        known_hosts=None, client_keys=None, agent_path=None, config=None, rekey_bytes=1000,
    ) as connection:
        writer, reader, _ = await connection.open_session(subsystem="netconf")
        await reader.readuntil(END)
        writer.write(hello)
        for request in requests:
            writer.write(request.ljust(1000) + END)
            print(await reader.readuntil(END))


asyncio.run(main(*sys.argv[1:]))
