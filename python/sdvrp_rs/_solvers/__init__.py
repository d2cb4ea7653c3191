"""Ways of getting plans for instances."""
