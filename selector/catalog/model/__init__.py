"""The catalogue in memory: families, parts, order codes and prices. Nothing here touches a database."""
