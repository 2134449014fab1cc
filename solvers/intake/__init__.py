"""Take in other people's models, whatever they are written in."""
