from pathlib import Path

import pytest

from orchestrator import cli
from tests.ledger import probe
from tests.ledger.archive import Archive
from tests.ledger.proxy import Proxy


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """An empty archive on SQLite, whose pipeline is the probe."""
    probe.install(tmp_path / "plugins")
    monkeypatch.syspath_prepend(tmp_path / "plugins")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    monkeypatch.setenv("PYTHONPATH", f"{Path(__file__).parents[2]}:{tmp_path / 'plugins'}")
    monkeypatch.setenv("PROBE_FOLDER", str(tmp_path))
    monkeypatch.setenv("LIPIKOSH_PIPELINE", "probe")
    monkeypatch.setenv("LIPIKOSH_WORKERS", "2")
    archive = Archive(tmp_path)
    yield archive
    archive.close()


@pytest.fixture
def each_archive(archive, database_url, monkeypatch):
    """The same, on each database in turn."""
    monkeypatch.setenv("LIPIKOSH_DATABASE_URL", database_url)
    return archive


@pytest.fixture
def cluster(archive, postgresql_server, redis_server, monkeypatch):
    """The same, on PostgreSQL and Redis, with short leases and a narrow window."""
    monkeypatch.setenv("LIPIKOSH_DATABASE_URL", postgresql_server.new_database())
    monkeypatch.setenv("LIPIKOSH_BROKER_URL", redis_server.url)
    monkeypatch.setenv("LIPIKOSH_LEASE_SECONDS", "3")
    monkeypatch.setenv("LIPIKOSH_WINDOW", "6")
    return archive


@pytest.fixture
def proxy(s3_server, s3_url, monkeypatch):
    """Puts a proxy, which a test can watch and instruct, in front of the S3 server."""
    with Proxy(s3_server.port) as proxy:
        monkeypatch.setenv("AWS_ENDPOINT_URL", proxy.url)
        yield proxy


@pytest.fixture
def main(monkeypatch, capsys):
    """Run a command that starts no process in this one. Gives its exit code and both outputs."""

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["lipikosh", *arguments])
        with pytest.raises(SystemExit) as ending:
            cli.main()
        return ending.value.code, *capsys.readouterr()

    return run
