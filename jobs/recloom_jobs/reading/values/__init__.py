"""How text becomes a typed value: one grammar, applied alike by Python and by Spark."""
