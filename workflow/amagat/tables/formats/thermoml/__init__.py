"""ThermoML, the format of IUPAC and of the NIST archive."""
