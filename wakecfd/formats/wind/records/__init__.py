"""Time series of wind, as loggers, spreadsheets and reanalyses give them."""
