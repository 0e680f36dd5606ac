"""The endings of file names by which a table or a document is told from any other argument."""

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
DOCUMENT_SUFFIXES = (*TABLE_SUFFIXES, ".txt", ".pdf", ".html", ".htm", ".xml", ".eml", ".docx", ".doc", ".msg", ".001")
