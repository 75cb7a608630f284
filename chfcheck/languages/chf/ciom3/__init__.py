"""Running, searching and scouting on CIOM3."""
