"""What any method finds, and the gate that it passes on its way to the user."""
