"""Plans: their records, their prices, the rules that they break, and the reasons for what they leave out."""
