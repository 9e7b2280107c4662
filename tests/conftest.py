"""Fixtures that every area may use: servers, databases and the command line."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests import servers

ROOT = Path(__file__).parents[1]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _failed_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _failed_if_skipped_in_ci((yield))


def _failed_if_skipped_in_ci(report):
    """A test may skip for want of Chromium, Tesseract or PyTorch, but CI must install them."""
    if report.skipped and os.getenv("CI"):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _own_settings(monkeypatch):
    """Keep the developer's archive and cloud account out of every test."""
    for name in list(os.environ):
        if name.startswith(("LIPIKOSH_", "AWS_", "CELERY_")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("AWS_ENDPOINT_URL", "http://127.0.0.1:1")
    monkeypatch.setenv("AWS_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("AWS_SHARED_CREDENTIALS_FILE", os.devnull)


@pytest.fixture(scope="session")
def postgresql_server():
    with servers.PostgreSQL() as server:
        yield server


@pytest.fixture(scope="session")
def s3_server():
    with servers.S3() as server:
        yield server


@pytest.fixture
def redis_server():
    with servers.Redis() as server:
        yield server


@pytest.fixture
def s3_url(s3_server, monkeypatch):
    """An empty `s3://bucket/prefix`, with the AWS_* variables set to reach it."""
    for name, value in s3_server.environment.items():
        monkeypatch.setenv(name, value)
    return f"s3://{s3_server.bucket}/{servers.unique_name()}"


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """An empty database. A test that asks for one runs on each engine."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/lipikosh.db"
    return request.getfixturevalue("postgresql_server").new_database()


@pytest.fixture
def database(database_url):
    from db import open_database

    opened = open_database(database_url)
    yield opened
    opened.close()


@pytest.fixture
def cli(tmp_path):
    """Run `lipikosh` in `tmp_path` and check its exit code. Keywords are LIPIKOSH_* settings."""

    def run(*arguments, code=0, **settings):
        variables = {f"LIPIKOSH_{name.upper()}": str(value) for name, value in settings.items()}
        path = os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))
        result = subprocess.run(
            [sys.executable, "-m", "orchestrator", *map(str, arguments)],
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": path, **variables},
            capture_output=True,
            encoding="utf-8",
            timeout=180,
        )
        assert result.returncode == code, result.stdout + result.stderr
        assert servers.PASSWORD not in result.stdout + result.stderr
        return result

    return run
