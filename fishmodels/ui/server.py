"""Starting the dashboard's server."""

import asyncio
import runpy
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fishmodels._paths import ROOT
from fishmodels.species import all_species

SHELL = Path(__file__).with_name("shell.py")
_started = threading.Event()


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """The health check answers only after this, so no visitor waits for the compiler."""
    print("Compiling the models for this computer…", file=sys.stderr)
    for species in all_species().values():
        await asyncio.to_thread(species.warm_up)
    _started.set()
    yield


def serve(address: str, port: int, open_browser: bool) -> None:
    def announce() -> None:
        _started.wait()
        host = "localhost" if address in ("0.0.0.0", "::") else address
        url = f"http://{f'[{host}]' if ':' in host else host}:{port}"
        print(f"The dashboard is at {url}. Press Ctrl+C to stop it.", file=sys.stderr)
        if open_browser:
            webbrowser.open(url)

    threading.Thread(target=announce, daemon=True).start()
    # Streamlit looks for .streamlit/config.toml beside the program that it takes to be running.
    sys.argv = [str(ROOT / "app.py")]
    options = {"server.address": address, "server.port": port, "server.headless": True}
    runpy.run_path(sys.argv[0])["app"].run(config=options)
