"""Users' files to text, tables and validated documents."""
