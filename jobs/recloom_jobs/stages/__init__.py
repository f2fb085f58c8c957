"""The steps that job.py is made of."""
