DATA:
  - type: tabulated nk
    data: |
      0.5 1.5 0.1
      2 1.4 1e-5
      1 1.45 0.01
      1 1.46 0.01
      3 1.3 1e-4
