"""The daemon's client, for tests that are not about how soon the daemon answers."""

from onboard.daemon.client import Daemon


class PatientDaemon(Daemon):
    """A screen gives up after three seconds, which a busy computer can take."""

    def request(self, request, within_s=None):
        return super().request(request, 120.0)
