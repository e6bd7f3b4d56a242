"""The [logbook] table of a monitor file."""

from onboard.files.documents import Table


class Logbook(Table):
    pass
