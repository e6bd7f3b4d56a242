"""What Adriza says, in English, Galician and Spanish."""
