"""What is shown to people: traces, graphs, an interactive run and the rules."""
