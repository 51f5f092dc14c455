"""What a fit takes: measurements, their weights, and the unknowns that they bring along."""
