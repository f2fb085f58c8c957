"""Using a fitted model. All of it works from the saved form, whatever kind of model was fitted."""
