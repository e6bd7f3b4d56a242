"""Position to fishing ground, CMO and wave climate."""
