"""What a collector asks the broker for.

Each collector takes every state, so that what it vouches for depends on no other. Only the records are shared out, and
only while all collectors are at work: the broker goes on dealing a dead one its share.
"""

from onboard.shore.collectors import Collectors
from onboard.telemetry.connection import Connection
from onboard.telemetry.messages import topic

_LATEST = (topic("+", "link"), topic("+", "state"))  # the link first, so that an old state is known to be old
_RECORDS = topic("+", "records")


class Subscriptions:
    def __init__(self, connection: Connection, shore: str, may_share: bool) -> None:
        self._connection, self._group, self._records = connection, f"$share/adriza-{shore}/", _RECORDS
        for each in _LATEST:
            connection.subscribe(each, 0)
        connection.subscribe(_RECORDS, 1)
        for each in (*_LATEST, _RECORDS) if may_share else ():  # its session may be in the group from before
            connection.unsubscribe(self._group + each)

    def suit(self, collectors: Collectors) -> None:
        wanted = self._group + _RECORDS if collectors.up > 1 and not collectors.down else _RECORDS
        if wanted != self._records:
            self._connection.subscribe(wanted, 1)
            self._connection.unsubscribe(self._records)
            self._records = wanted

    def end(self) -> None:
        for each in (*_LATEST, self._records):
            self._connection.unsubscribe(each)
