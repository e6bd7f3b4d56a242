"""The [telemetry] table of a monitor file."""

from typing import Annotated

from pydantic import AfterValidator, Field

from onboard.files.documents import Table
from onboard.sensors.mqtt import BrokerAddress


def _broker_url(url: str) -> str:
    BrokerAddress.parse(url)
    return url


BrokerUrl = Annotated[str, AfterValidator(_broker_url), Field(repr=False)]


class Telemetry(Table):
    url: BrokerUrl
