#!/bin/sh
# Made the files format1_*.hdf, and the CSV that each printed. Run it in this folder, with wgmode on the
# PATH. Every later release must open these files, so they are not made again once format 1 is released.
set -eu
wgmode halffilled.msh -m fill=2 -m air=1 --walls pec -n 2 --order 1 --derivative wavelength \
    -o format1_run.hdf --csv >format1_run.csv
# The second point fails on purpose, which gives status 3.
wgmode halffilled.msh -m 'fill=n:sqrt(1.7-wavelength)+2' -m air=1 --walls pec -n 1 --order 1 \
    --sweep wavelength=1.5,1.8,1.6 --series -o format1_sweep.hdf --csv >format1_sweep.csv || [ $? = 3 ]
rm -r format1_sweep.series
# Most of these points are interpolated.
wgmode halffilled.msh -m 'fill=n:2+0.1/wavelength^2' -m air=1 --walls pec -n 1 --tol 1e-2 \
    --sweep wavelength=1.5:1.6:32 -o format1_span.hdf --csv >format1_span.csv
