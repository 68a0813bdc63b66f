"""Power dividers: port 1 is common."""
