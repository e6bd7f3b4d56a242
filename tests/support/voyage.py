"""A trial's voyage, with the session's tables of her hull."""

from bench.trials.watched import WatchedVoyage
from onboard.vessel.hull_cache import user_cache_dir


def watched(*arguments, **options):
    return WatchedVoyage(*arguments, data_dir=user_cache_dir(), **options)


def without_jobs(*arguments, **options):
    """For tests that need neither the ISWI nor the roll fit, and would rather not wait for them."""
    voyage = watched(*arguments, **options)
    voyage.monitor.jobs.begin = lambda now_s: None
    return voyage
