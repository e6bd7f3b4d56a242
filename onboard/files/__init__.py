"""Users' files to text, tables and validated documents, and the one safe way to write a file."""
