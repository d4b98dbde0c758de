"""Training the beat detector that `classify` ships, and setting it beside other libraries'."""
