"""ez-tree's frame, in Chromium on Mesa's driver."""

import base64
import json
import os
import queue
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


def ez_tree(site: Path) -> float:
    """Milliseconds. `site` is benches/ez-tree with its packages; the last frame is left there as frame.png."""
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
        command = ["xvfb-run", "-a", "chromium", *FLAGS.split(), *QUIET.split(), f"--user-data-dir={profile}"]
        browser = subprocess.Popen(
            [*command, f"http://127.0.0.1:{server.server_port}/"],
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
        raise RuntimeError(f"ez-tree did not run on Mesa: {result.get('error') or result['adapter']}")
    (site / "frame.png").write_bytes(base64.b64decode(result["picture"].split(",")[1]))
    return float(statistics.median(result["times"]))
