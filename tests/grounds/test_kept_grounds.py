"""The built-in grounds are kept under the folder of the install, which may since have moved and changed."""

from dataclasses import replace

import pytest

from onboard.daemon import last_good
from onboard.files.errors import InputError
from onboard.installation.load import read_installation
from onboard.logbook.kept_files import KeptFiles

ELSEWHERE = "/opt/old/lib/python3.11/site-packages/onboard/config/grounds/galicia.geojson"


@pytest.fixture
def earlier(boat):
    """As an install in another folder read her, when the rias had another CMO."""
    installation = read_installation(boat / "monitor.toml")
    files = dict(installation.files)
    [today] = [name for name in files if name.endswith("galicia.geojson")]
    files[ELSEWHERE] = files.pop(today).replace(b'"cmo": 0.9', b'"cmo": 0.7')
    return replace(installation, files=files)


def test_a_replay_takes_the_kept_grounds(earlier):
    kept = KeptFiles.of(earlier)
    assert [chart.named("Ría de Vigo").cmo for chart in (kept.chart(), kept.installation().chart)] == [0.7, 0.7]


def test_the_last_good_files_take_them_too_and_good_files_take_today_s(earlier):
    last_good.keep(earlier.path, earlier.data_dir, earlier.files)
    recalled = last_good.in_place_of(earlier.path, InputError(earlier.path, "broken"))
    assert (recalled.chart.named("Ría de Vigo").cmo, recalled.files) == (0.7, earlier.files)
    assert read_installation(earlier.path).chart.named("Ría de Vigo").cmo == 0.9
