"""Her natural roll period, and so her GM, from a record of her roll."""
