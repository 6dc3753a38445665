"""Real servers on loopback, for the tests that use the program as its users do."""

import contextlib
import shutil
import subprocess

import pytest
from browser import chromium
from harness import ROOT, Server


@pytest.fixture(scope="session")
def server():
    """With models, HTTP and metrics. Tests must leave it as it is."""
    with Server() as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    with chromium() as chrome:
        yield chrome


@pytest.fixture
def serve():
    """Starts a server of the test's own."""
    with contextlib.ExitStack() as stack:
        yield lambda *flags, **options: stack.enter_context(Server(*flags, **options))


@pytest.fixture
def recipe(tmp_path):
    """A copy of the small example pack, alone in its parent folder."""
    return shutil.copytree(ROOT / "examples/languages/recipe", tmp_path / "packs/recipe")


@pytest.fixture
def certify(tmp_path):
    """Makes NAME.pem and NAME.key in tmp_path."""

    def make(name, signer=None):
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1"
        command += f" -subj /CN={name} -keyout {name}.key -out {name}.pem"
        if signer:
            command += f" -CA {signer}.pem -CAkey {signer}.key -addext basicConstraints=CA:FALSE"
            command += " -addext subjectAltName=IP:127.0.0.1"
        subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)

    return make
