"""Presents results to people: as descriptions, charts, drawings, reports and spreadsheets."""
