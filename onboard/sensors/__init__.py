"""Transports that fetch bytes and, apart from them, decoders that turn bytes into readings."""
