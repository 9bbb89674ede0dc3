"""The API's process. `hpts serve` starts it with the number of a listening socket."""

import gc
import socket
import sys
from ipaddress import ip_address

import uvicorn

from app.api.application import create_app
from app.logs import configure_logs
from app.settings import Settings

GRACE_SECONDS = 3


def main() -> None:
    settings = Settings.from_environment()
    configure_logs(settings.log_level)
    listener = socket.socket(fileno=int(sys.argv[1]))
    app = create_app(settings, is_local=ip_address(listener.getsockname()[0]).is_loopback)

    class Server(uvicorn.Server):
        def handle_exit(self, *_: object) -> None:
            """uvicorn's own ends by the signal, before the processes for heavy work are ended."""
            self.should_exit = True

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            app.state.runs.release_waiters()  # a held POST must still get its job's id
            await super().shutdown(sockets)

    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    gc.freeze()  # so that no collection walks the whole framework again
    Server(config).run([listener])


if __name__ == "__main__":
    main()
