REFERENCES: "<i>Made up</i> for a test"
COMMENTS: glass
DATA:
  - type: formula 1
    wavelength_range: 0.3 2.5
    coefficients: 0 0.7 0.07 0.4 0.1 0.9 10
