"""The shape of the JSON that Adriza gives out. Only types are here, so that any reader can import them."""
