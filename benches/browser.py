"""ez-tree's frame and the page's, in Chromium on Mesa's driver."""

import base64
import json
import os
import queue
import shutil
import signal
import statistics
import subprocess
import tempfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

FLAGS = "--use-angle=gl-egl --enable-gpu --ignore-gpu-blocklist --no-sandbox --no-first-run"
QUIET = "--disable-background-networking --disable-component-update --no-proxy-server"


def posted(site: Path, page: str, flags: str = "") -> Any:
    """What a page of a folder posts back."""
    results: queue.Queue[Any] = queue.Queue()

    class Handler(SimpleHTTPRequestHandler):
        def do_POST(self) -> None:
            results.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

        def log_message(self, format: str, *args: Any) -> None:
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=str(site)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [
            "xvfb-run",
            "-a",
            "-s",
            "-screen 0 1600x1000x24",
            "chromium",
            *FLAGS.split(),
            *QUIET.split(),
            *flags.split(),
        ]
        browser = subprocess.Popen(
            [*command, f"--user-data-dir={profile}", f"http://127.0.0.1:{server.server_port}/{page}"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        try:
            result = results.get(timeout=180)
        finally:
            os.killpg(browser.pid, signal.SIGTERM)
            browser.wait()
            server.shutdown()
    if "error" in result or "SwiftShader" in result["adapter"]:
        raise RuntimeError(f"{site} did not run on Mesa: {result.get('error') or result['adapter']}")
    return result


def page_rate(site: Path, preset: str) -> float:
    """Frames a second of the built site, with WebGL2, once it has found its detail."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(site, Path(folder) / "site")
        shutil.copy(Path(__file__).with_name("pace.html"), folder)
        return float(posted(Path(folder), f"pace.html#preset={preset}", "--window-size=1500,950")["rate"])


def ez_tree(site: Path) -> float:
    """Milliseconds. `site` is benches/ez-tree with its packages; the last frame is left there as frame.png."""
    result = posted(site, "")
    (site / "frame.png").write_bytes(base64.b64decode(result["picture"].split(",")[1]))
    return float(statistics.median(result["times"]))
