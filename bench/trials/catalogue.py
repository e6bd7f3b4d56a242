"""Every trial."""

from . import advice, losses, ordinary, unseen

TRIALS = {trial.name: trial for group in (unseen, ordinary, advice, losses) for trial in group.TRIALS}
