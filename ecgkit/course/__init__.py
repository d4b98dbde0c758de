"""Starting, copying and marking the course. Only the command line imports this."""

__all__: list[str] = []
