"""A real mosquitto on loopback."""

import getpass
import socket
import subprocess
import time
from contextlib import contextmanager

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from tests.support.programs import require


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Mosquitto:
    """It keeps its port across a restart. `settings` follow its first listener."""

    def __init__(self, folder, settings="allow_anonymous true"):
        self.program, self.port, self.process = require("mosquitto"), free_port(), None
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.config = folder / "mosquitto.conf"
        self.config.write_text(f"user {getpass.getuser()}\nlistener {self.port} 127.0.0.1\n{settings}\n")

    def start(self):
        self.process = subprocess.Popen([self.program, "-c", self.config], stderr=subprocess.DEVNULL)
        deadline = time.monotonic() + 30
        while True:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            assert self.process.poll() is None and time.monotonic() < deadline, "mosquitto did not start"
            time.sleep(0.01)

    def stop(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    @contextmanager
    def client(self, user=None, password=None):
        client = Client(CallbackAPIVersion.VERSION2)
        client.username_pw_set(user, password)
        client.connect("127.0.0.1", self.port)
        try:
            yield client
        finally:
            client.disconnect()

    def publish(self, *messages, retain=False, **login):
        """Each is a topic and a body. They go at QoS 1, so the broker has them all when this returns."""
        with self.client(**login) as client:
            sent = [client.publish(topic, body, 1, retain) for topic, body in messages]
            while not all(each.is_published() for each in sent):
                assert client.loop(0.05) == 0, "the broker closed the connection"

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()
