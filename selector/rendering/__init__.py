"""Results as people read them: wording, charts, reports, spreadsheets."""
