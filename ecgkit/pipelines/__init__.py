"""A chain from one lead to its labels: what the workbench trains, and `classify --model` runs."""

__all__: list[str] = []  # Its public names are the workbench's.
