"""What can be found in a problem's data: symmetries, regions, parts and a floor plan."""
