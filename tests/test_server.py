import http.client
import os
import re
import signal
import socket
import subprocess
import sys
import time
from urllib.parse import urlsplit

import pytest

from harness import servers


def connected(server):
    """A connection that the server has surely taken."""
    connection = http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=60)
    connection.request("GET", "/healthz")
    connection.getresponse().read()
    return connection


def test_an_upload_under_way_is_answered_and_a_newcomer_is_not():
    body = b'{"mode": "lr", "pretest": 0.2, "lr": 4}'
    with servers.running() as server:
        connection = connected(server)
        connection.request("POST", "/api/v1/post-test", body[:9], {"Content-Length": len(body)})
        server.process.terminate()
        time.sleep(1.5)
        with pytest.raises(ConnectionError):
            connected(server)
        connection.send(body[9:])
        assert b'"post_test": {"estimate": 0.5}' in connection.getresponse().read()
        assert server.process.wait(timeout=30) == 0


def test_a_slow_reader_gets_the_whole_download():
    rows = "".join(f"{at % 2},{at / 4}\n" for at in range(200_000))
    body = f'--e\r\nContent-Disposition: form-data; name="pasted"\r\n\r\nill,x\n{rows}\r\n--e--\r\n'
    with servers.running() as server:
        connection = connected(server)
        connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 200_000)
        kind = {"Content-Type": "multipart/form-data; boundary=e"}
        connection.request("POST", "/download/roc/cutpoints.csv", body, kind)
        reply = connection.getresponse()
        server.process.terminate()
        time.sleep(2)
        assert reply.read().count(b"\n") == 200_001


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_stops_cleanly_after_the_request_under_way(stop):
    with servers.running(stderr=subprocess.PIPE) as server:
        connection = connected(server)
        connection.request("GET", "/roc?truth=diagnosis&positive=malignant&marker=mean_radius")
        time.sleep(0.1)
        server.process.send_signal(stop)
        assert "0.938" in connection.getresponse().read().decode()
        assert server.process.communicate(timeout=30) == ("", "")
        assert server.process.returncode == 0


def test_a_port_in_use_gets_one_line(site):
    port = str(urlsplit(site).port)
    done = subprocess.run(
        servers.SERVE,
        env={**os.environ, "POSTTEST_PORT": port},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 1
    assert re.fullmatch(rf"posttest: cannot listen on 127.0.0.1:{port}: .*in use\n", done.stderr)


def test_the_threads_share_one_heap():
    # glibc lists its heaps on request. Other C libraries have no such list, nor the fault.
    report = "getattr(ctypes.CDLL(None), 'malloc_stats', int)()"
    command = sys.executable, "-c", f"import ctypes, app.cli; app.cli.main(); {report}", "serve"
    with servers.running(command=command, stderr=subprocess.PIPE) as server:
        connected(server).close()
        server.stop()
        assert (server.process.returncode, "Arena 1" in server.process.stderr.read()) == (0, False)
