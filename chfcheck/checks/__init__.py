"""What is checked: conformance, the lemmas, generated programs and equivalence."""
