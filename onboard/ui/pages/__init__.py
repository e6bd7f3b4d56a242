"""One module a page. Each turns a snapshot into lines that fit the room that it is given."""
