"""Altan, Kutlu and Allahverdi (2016): SODP features and four chained deep belief networks."""

from ecgkit.papers.dbn.beats import draw_beats, load_split
from ecgkit.papers.dbn.pipeline import fit, run, score, warm_cache  # noqa: F401  For `reproduce`.

__all__ = ["draw_beats", "fit", "load_split", "score"]
