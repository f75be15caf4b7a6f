"""Reading metrics as Prometheus does, and with Prometheus itself."""

import json
import socket
import urllib.parse
import urllib.request
from pathlib import Path
from typing import Any

import yaml

from harness.processes import PATIENCE_SECONDS, wait_until
from harness.programs import Programs


def fetch(url: str) -> str:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(url, timeout=PATIENCE_SECONDS) as page:
        return page.read().decode()


def scrape(address: str) -> dict[str, float]:
    """Each series by its name and labels, as they are spelled on the page."""
    lines = fetch(f"http://{address}/metrics").splitlines()
    pairs = (line.rpartition(" ") for line in lines if not line.startswith("#"))
    return {series: float(value) for series, _, value in pairs}


class Prometheus:
    """Debian's server, scraping one address."""

    def __init__(self, programs: Programs, target: str, rules: Path) -> None:
        folder = programs.new_folder()
        config = {
            "global": {"scrape_interval": "200ms", "evaluation_interval": "200ms"},
            "rule_files": [str(rules)],
            "scrape_configs": [
                {"job_name": "treesolve", "static_configs": [{"targets": [target]}]}
            ],
        }
        (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.address = f"127.0.0.1:{free.getsockname()[1]}"
        self.process = programs.start(
            f"--config.file={folder / 'prometheus.yml'}",
            f"--storage.tsdb.path={folder / 'data'}",
            f"--web.listen-address={self.address}",
            program=Path("prometheus"),
        )
        wait_until(
            lambda: "Server is ready" in self.process.stderr or not self.process.running(),
            "Prometheus",
        )
        assert self.process.running(), self.process.stderr

    def query(self, expression: str) -> list[Any]:
        words = urllib.parse.urlencode({"query": expression})
        return json.loads(fetch(f"http://{self.address}/api/v1/query?{words}"))["data"]["result"]
