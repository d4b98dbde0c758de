"""What the saved models of formats 1 to 3 need to give the labels that they always gave."""
