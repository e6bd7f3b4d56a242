"""Fixtures of the tests of telemetry and the shore."""

import contextlib
import importlib.util

import pytest

from onboard.shore.opening import connect
from tests.support.shore_rig import Shore
from tests.support.shore_servers import Hook, Postgres, Relay, ShoreBroker, make_secrets, postgres_folder


@pytest.fixture(scope="session")
def secrets(tmp_path_factory):
    return make_secrets(tmp_path_factory.mktemp("secrets"))


@pytest.fixture
def shore_broker(tmp_path, secrets, request):
    broker = ShoreBroker(tmp_path, secrets, getattr(request, "param", ()))
    broker.start()
    yield broker
    broker.kill()


@pytest.fixture
def relay(shore_broker):
    with contextlib.closing(Relay(shore_broker.port)) as relay:
        yield relay


@pytest.fixture
def hook():
    with contextlib.closing(Hook()) as hook:
        yield hook


@pytest.fixture(scope="session")
def postgres():
    if not (postgres_folder() and importlib.util.find_spec("psycopg")):
        pytest.skip("PostgreSQL or psycopg is not installed")
    with contextlib.closing(Postgres("fsync=off")) as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def where(request, tmp_path):
    is_file = request.param == "sqlite"
    return str(tmp_path / "fleet.sqlite") if is_file else request.getfixturevalue("postgres").new_database()


@pytest.fixture
def db(where):
    with contextlib.closing(connect(where, create=True)) as db:
        yield db


@pytest.fixture
def collectors(shore_broker, tmp_path):
    """Makes collectors, and ends them afterwards."""
    made = []

    def make(where=tmp_path / "fleet.sqlite", user="shore.1", *more):
        made.append(Shore(where, shore_broker, user, *more))
        return made[-1]

    yield make
    for each in made:
        each.kill()
