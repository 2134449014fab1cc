"""Workbooks: their sheets, and the cells that cannot be trusted."""
