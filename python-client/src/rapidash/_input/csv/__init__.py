"""CSV as people save it: bytes to text, text to cells, cells to typed columns."""
