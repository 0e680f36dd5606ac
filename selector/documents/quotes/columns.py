"""The columns that a quote's table can have."""

from selector.documents.key_columns import KEY_COLUMNS
from selector.documents.tables.meanings import HeadingVocabulary

LINE_COLUMNS = ("code", "quantity", "price", "amount", "discount", "price_unit", "currency", "description", "item")
"""The columns that say what is sold and at what price. "amount" is the line total, and "item" names the assembly."""
# In a quote, "Reference" heads the codes, "Name" describes them, and "Maker" says whose each part is.
LOAD_COLUMNS = tuple(column for column in KEY_COLUMNS if column not in ("reference", "name", "maker"))
"""The columns that describe the application, such as its mass and stroke."""
QUOTE_VOCABULARY = HeadingVocabulary((*LINE_COLUMNS, *LOAD_COLUMNS), {"name": "description"})
