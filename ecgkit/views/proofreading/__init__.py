"""The screen on which a person proofreads a recording, and the figure of what answers gain."""
