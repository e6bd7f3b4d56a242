"""The [telemetry] table of a monitor file. docs/telemetry.md describes each key."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from onboard.files.documents import Table
from onboard.sensors.broker_address import BrokerAddress


def _broker_url(url: str) -> str:
    BrokerAddress.parse(url)
    return url


_Url = Annotated[str, AfterValidator(_broker_url)]
BrokerUrl = Annotated[_Url, Field(repr=False)]
FileName = Annotated[str, Field(min_length=1, max_length=1000)]
Precision = Literal["exact", "coarse", "none"]


class Access(Table):
    """How a broker is reached, by a boat or a collector."""

    url: _Url | None = Field(None, repr=False)
    password_file: FileName | None = None
    ca_file: FileName | None = None
    cert_file: FileName | None = None
    key_file: FileName | None = None

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.url is None:
            return self
        address = BrokerAddress.parse(self.url)
        if (self.ca_file or self.cert_file) and not address.tls:
            raise ValueError("a certificate is given, but mqtt:// has no TLS. Begin the address with mqtts://.")
        if self.key_file and not self.cert_file:
            raise ValueError("a key is given without its certificate. Add the certificate's file.")
        if self.password_file and address.password:
            raise ValueError("there is a password in the address, and a password file too. Remove the first.")
        return self


class Telemetry(Access):
    profile: Literal["full", "lean"] = "full"
    position: Precision = "coarse"
    exact_in_danger: StrictBool = False
    displays: StrictBool = False

    @model_validator(mode="after")
    def _goes_somewhere(self) -> Self:
        if not (self.url or self.displays):
            raise ValueError('it names no broker. Add one, such as url = "mqtts://shore.example:8883".')
        return self
