"""What every job needs: its files, its store, its Spark session and its reports."""
