"""A mast's or a reanalysis's record of the wind, and the rose that it gives at the hubs."""
