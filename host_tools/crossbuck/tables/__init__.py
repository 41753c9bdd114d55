"""Rows and columns, from text with any separator or from a workbook."""
