"""The sheets of the what-ifs."""
