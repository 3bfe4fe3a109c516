"""What people see: each result becomes a list of blocks, which is written as HTML or as text."""
