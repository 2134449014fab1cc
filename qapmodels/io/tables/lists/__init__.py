"""Tables with a role for each column: pairs, routings, rules and coordinates."""
