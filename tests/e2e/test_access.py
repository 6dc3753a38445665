import json
import os
import ssl

import grpc
import pytest
from harness import api, eventually, lastmile

REQUEST = {"language": "excel", "formula": "=ABS(1"}


class Guarded:
    """A server behind TLS, client certificates and tokens, with its files in one folder."""

    def __init__(self, serve, folder):
        self.folder = folder
        self.server = serve(
            *("--no-models", "--token-file", folder / "tokens"),
            *("--tls-cert", folder / "server.pem", "--tls-key", folder / "server.key"),
            *("--tls-client-ca", folder / "ca.pem"),
        )

    def over_grpc(self, identity, token):
        names = ["ca.pem", f"{identity}.key", f"{identity}.pem"] if identity else ["ca.pem"]
        files = [(self.folder / name).read_bytes() for name in names]
        with self.server.connect(grpc.ssl_channel_credentials(*files)) as channel:
            call = self.server.method("Repair", channel).future(
                api.RepairRequest(**REQUEST), metadata=[("authorization", f"Bearer {token}")]
            )
            return call.code().name

    def over_http(self, identity, token):
        context = ssl.create_default_context(cafile=self.folder / "ca.pem")
        if identity:
            context.load_cert_chain(*(self.folder / f"{identity}.{end}" for end in ("pem", "key")))
        headers = {"Authorization": f"Bearer {token}"}
        try:
            return self.server.http("/v1/repair", REQUEST, headers, context=context).status
        except OSError:
            return None

    def answers(self, identity, token):
        return self.over_grpc(identity, token), self.over_http(identity, token)


@pytest.fixture
def guarded(serve, certify, tmp_path):
    for name, signer in [("ca", None), ("server", "ca"), ("client", "ca"), ("stranger", None)]:
        certify(name, signer)
    (tmp_path / "tokens").write_text("\ufefffirst-token\r\n# a comment\r\n\r\n second-token \r\n")
    return Guarded(serve, tmp_path)


def test_only_a_known_certificate_with_a_known_token_gets_in(guarded):
    assert guarded.answers("client", "first-token") == ("OK", 200)
    assert guarded.answers("client", "second-token") == ("OK", 200)
    for token in ("first", "", "# a comment"):
        assert guarded.answers("client", token) == ("UNAUTHENTICATED", 401)
    for identity in ("stranger", None):
        assert guarded.answers(identity, "first-token") == ("UNAVAILABLE", None)
    assert "first" not in guarded.server.log()


def test_tokens_and_certificates_are_renewed_and_a_bad_renewal_changes_nothing(guarded, certify):
    (guarded.folder / "tokens").write_text("")
    (guarded.folder / "server.key").write_text("half written")
    eventually(lambda: "renewal failed" in guarded.server.log())
    assert guarded.answers("client", "first-token") == ("OK", 200)
    assert guarded.answers("client", "") == ("UNAUTHENTICATED", 401)

    (guarded.folder / "tokens").write_text("new-token")
    for name, signer in [("ca", None), ("server", "ca"), ("renewed", "ca")]:
        certify(name, signer)
    eventually(lambda: guarded.answers("renewed", "new-token") == ("OK", 200))
    assert guarded.answers("renewed", "first-token") == ("UNAUTHENTICATED", 401)
    assert guarded.answers("client", "new-token") == ("UNAVAILABLE", None)


def test_health_needs_no_token_and_load_can_send_one(guarded):
    client = ["--target", guarded.server.address, "--tls-ca", "ca.pem"]
    client += ["--tls-cert", "client.pem", "--tls-key", "client.key"]
    assert lastmile("health", *client, cwd=guarded.folder).returncode == 0
    load = ["load", *client, "--duration", "0.2", "--token-file", "tokens", "--json"]
    assert list(json.loads(lastmile(*load, cwd=guarded.folder).stdout)["statuses"]) == ["OK"]


def test_listing_and_reflection_need_a_token_too(serve, tmp_path):
    (tmp_path / "tokens").write_text("token")
    server = serve("--no-models", "--token-file", tmp_path / "tokens")
    assert server.http("/v1/languages").status == 401
    listing = server.method("ListLanguages").future(api.ListLanguagesRequest())
    assert listing.code().name == "UNAUTHENTICATED"
    ask = server.channel.stream_stream(
        "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
    )
    assert list(ask(iter([b"\x3a\x00"]), metadata=[("authorization", "Bearer token")]))
    with pytest.raises(grpc.RpcError):
        next(ask(iter([b"\x3a\x00"])))


@pytest.mark.parametrize(
    ("flags", "variables", "cause"),
    [
        (["--tls-cert", "a.pem"], {}, "both"),
        (["--tls-client-ca", "a.pem"], {}, "both"),
        (["--tls-cert", "a.pem", "--tls-key", "b.key"], {}, "does not belong"),
        (["--tls-cert", "a.pem", "--tls-key", "a.key", "--tls-client-ca", "empty"], {}, "empty"),
        (["--token-file", "empty"], {}, "no token"),
        (["--token-file", "missing"], {}, "missing"),
        (["--token-file", ""], {}, "file's name"),
        ([], {"LASTMILE_TOKEN_FILE": ""}, "set but empty"),
    ],
)
def test_a_half_given_setting_stops_start_up(certify, tmp_path, flags, variables, cause):
    certify("a")
    certify("b")
    (tmp_path / "empty").touch()
    done = lastmile(
        "serve", "--listen", "127.0.0.1:0", *flags, cwd=tmp_path, env=os.environ | variables
    )
    assert done.returncode == 2
    assert cause in done.stderr
