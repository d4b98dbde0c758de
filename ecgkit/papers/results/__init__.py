"""`ecgkit reproduce all`: every result, and the tables of the docs that are made from them."""
