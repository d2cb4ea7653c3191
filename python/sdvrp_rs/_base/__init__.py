"""What every layer shares: errors, text, clock times, limits and safe writing."""
