"""The measurements behind `make bench`. docs/speed.md has the figures and the method."""
