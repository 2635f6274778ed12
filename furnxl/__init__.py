"""Production planning for furniture plants, inside Excel."""
