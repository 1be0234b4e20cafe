taster(1..40). panel(1..11). round(1..4).
