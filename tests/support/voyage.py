"""A trial's voyage, for tests that need neither the ISWI nor the roll fit and would rather not wait for them."""

from bench.trials.watched import WatchedVoyage


def without_jobs(*arguments, **options):
    voyage = WatchedVoyage(*arguments, **options)
    voyage.monitor.jobs.begin = lambda now_s: None
    return voyage
