"""Every beat classifier of the course on the same beats. See `docs/results/review.md`."""

from ecgkit.papers.scoreboard.board import Scoreboard, load_scoreboard

__all__ = ["Scoreboard", "load_scoreboard"]
