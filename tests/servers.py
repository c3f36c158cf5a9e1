"""A real Mosquitto and a real InfluxDB on loopback, which a test can stop, freeze and start again.

with InfluxServer(tmp_path / "influx") as influx:
    influx.query("SELECT count(lake_m) FROM station")
"""

import asyncio
import base64
import getpass
import json
import signal
import socket
import ssl
import subprocess
import time
import urllib.parse
import urllib.request
from contextlib import contextmanager

from tests.support import free_port, program

PATIENCE_S = 60


def wait_for(condition, what="the condition"):
    """Polls until the condition gives something true, and returns that."""
    deadline_s = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline_s, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result


async def eventually(condition, what="the condition"):
    """`wait_for`, while the event loop runs on."""
    deadline_s = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline_s, f"gave up waiting for {what}"
        await asyncio.sleep(0.02)
    return result


class Server:
    """With `tls`, `certificate` is the file that clients must trust. `login` is (user, password)."""

    def __init__(self, folder, *, tls=False, login=None):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.tls, self.login = folder, tls, login
        self.certificate, self.key = folder / "certificate.pem", folder / "key.pem"
        self.port = free_port()
        self.process = None
        if tls:
            request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test"
            names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", self.key, "-out", self.certificate]
            subprocess.run([program("openssl"), *request.split(), *names], check=True, capture_output=True)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        """Starts it, on the same port and data as before."""
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(self._command(), stdout=log, stderr=log)
        try:
            wait_for(self._is_ready, f"{type(self).__name__} to start")
        except BaseException:
            self.stop()
            raise

    def stop(self):
        """Kills it without warning."""
        if self.process:
            self.process.kill()
            self.process.wait()
            self.process = None

    @contextmanager
    def frozen(self):
        """Meanwhile its port accepts connections, and nothing answers."""
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    def _is_ready(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()[-2000:]
        try:
            self._probe()
        except OSError:
            return False
        return True


class MosquittoServer(Server):
    """It keeps nothing across a restart."""

    @property
    def url(self):
        return f"{'mqtts' if self.tls else 'mqtt'}://127.0.0.1:{self.port}"

    def _command(self):
        lines = [f"user {getpass.getuser()}", f"listener {self.port} 127.0.0.1", "set_tcp_nodelay true"]
        if self.tls:
            lines += [f"certfile {self.certificate}", f"keyfile {self.key}"]
        if self.login:
            passwords = self.folder / "passwords"
            subprocess.run([program("mosquitto_passwd"), "-c", "-b", passwords, *self.login], check=True)
        lines.append(f"password_file {passwords}" if self.login else "allow_anonymous true")
        (self.folder / "mosquitto.conf").write_text("\n".join(lines) + "\n")
        return [program("mosquitto"), "-c", self.folder / "mosquitto.conf"]

    def _probe(self):
        socket.create_connection(("127.0.0.1", self.port), timeout=5).close()


class InfluxServer(Server):
    """`http` is further lines for the `[http]` table of its configuration."""

    def __init__(self, folder, *, http="", **options):
        super().__init__(folder, **options)
        self.http = http

    @property
    def url(self):
        return f"{'https' if self.tls else 'http'}://127.0.0.1:{self.port}"

    def start(self):
        super().start()
        if self.login:
            self.query("CREATE USER {} WITH PASSWORD '{}' WITH ALL PRIVILEGES".format(*self.login))

    def query(self, statement, database="pumphouse", epoch="ns"):
        """The rows of an InfluxQL statement, each a dict of its columns and its series' tags."""
        form = urllib.parse.urlencode({"q": statement, "db": database, "epoch": epoch})
        (result,) = json.loads(self.post("/query", form.encode()))["results"]
        assert "error" not in result or "database not found" in result["error"], result
        return [
            series.get("tags", {}) | dict(zip(series["columns"], row, strict=True))
            for series in result.get("series", [])
            for row in series.get("values", [])
        ]

    def post(self, path, body):
        request = urllib.request.Request(self.url + path, body)
        if self.login:
            request.add_header(
                "Authorization", "Basic " + base64.b64encode(":".join(self.login).encode()).decode()
            )
        handlers = [urllib.request.ProxyHandler({})]
        if self.tls:
            trust = ssl.create_default_context(cafile=self.certificate)
            handlers.append(urllib.request.HTTPSHandler(context=trust))
        with urllib.request.build_opener(*handlers).open(request, timeout=PATIENCE_S) as response:
            return response.read()

    def _command(self):
        (self.folder / "influxdb.conf").write_text(f"""
            reporting-enabled = false
            bind-address = "127.0.0.1:{free_port()}"
            [meta]
            dir = "{self.folder}/meta"
            [data]
            dir = "{self.folder}/data"
            wal-dir = "{self.folder}/wal"
            query-log-enabled = false
            [monitor]
            store-enabled = false
            [http]
            bind-address = "127.0.0.1:{self.port}"
            log-enabled = false
            auth-enabled = {str(bool(self.login)).lower()}
            https-enabled = {str(self.tls).lower()}
            https-certificate = "{self.certificate}"
            https-private-key = "{self.key}"
            {self.http}
        """)
        return [program("influxd"), "run", "-config", self.folder / "influxdb.conf"]

    def _probe(self):
        self.post("/ping", None)
