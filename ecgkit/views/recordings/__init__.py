"""A user's labelled recording: the controls that open it, its strip, and its printed report."""
