# Four triangles from the literature, to set our figures beside published ones. They come from
# different insurers, currencies and years, so the segments are assumed and the total means nothing.
name: Published triangles
rules: eu2020

report:
  purpose: >-
    To compare each line with its published figures. The lines are unrelated, so their total only
    shows how a total is presented.

lines:
  # Taylor and Ashe (1983), as printed in England (2010).
  - name: Taylor-Ashe
    segment: general_liability
    paid: {file: taylor_ashe.csv, cumulative: true}

  # Merz and Wüthrich (2008), as printed in England (2010).
  - name: Merz-Wüthrich
    segment: fire_property
    paid: {file: merz_wuthrich.csv, cumulative: true}

  # Reinsurance Association of America (1991), as printed in Schmid (2010).
  # The amounts are incurred losses, which the literature projects as if they were payments.
  - name: RAA
    segment: np_casualty
    paid: {file: raa.csv, cumulative: true}

  # Automobile bodily injury liability, from Hayne (2003), as printed in Schmid (2010).
  - name: Auto bodily injury
    segment: motor_liability
    paid: {file: auto_bi.csv, cumulative: true}
