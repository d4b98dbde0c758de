"""Training and scoring the finders of P waves and of pacemakers' spikes."""

from ecgkit.papers.finders.experiment import run, warm_cache  # noqa: F401
