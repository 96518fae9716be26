DATA:
  - type: formula 9
    wavelength_range: 0.3 2.5
    coefficients: 2 0.1 0.01 0.1 1 0.5
