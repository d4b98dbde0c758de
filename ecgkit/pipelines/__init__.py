"""A chain from one lead to its labels: what the workbench trains, and `classify --model` runs."""
