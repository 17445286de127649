"""Solutions in closed form (Sections 3 and 5 of the paper). ``methods`` has their table."""
