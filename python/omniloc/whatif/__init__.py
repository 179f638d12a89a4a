"""The questions that follow the first solve. Each is a set of scenarios over an untouched case."""
