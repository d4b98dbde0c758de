"""What every layer stands on: threads, memory, safe files, progress and worker processes."""

__all__: list[str] = []
