# Simulated data. 2026q3 is the same insurer a quarter earlier.
name: Example Insurance (simulated)
valuation_date: 2026-12-31
currency: EUR
unit: 1000
simulations: 20000 # quick to try; use 100000 for figures that will be relied on
methods: [mack, mack_bootstrap, odp_bootstrap]
discount: 2.2%

report:
  status: draft
  purpose: An illustration of a quarter-end close. The claims are simulated.

lines:
  - name: Motor liability
    segment: motor_liability
    paid: {file: motor_liability.csv, cumulative: true}

  - name: Property
    segment: fire_property
    paid: {file: property.csv, cumulative: true}
    net: {quota_share: 25%}

  - name: General liability
    segment: general_liability
    paid: {file: general_liability.csv, cumulative: true}
    exclude:
      - link_ratio: {origin: 2025Q1, ages: [21, 24]}
        reason: One large claim, now settled

  - name: Legal expenses
    segment: legal_expenses
    best_estimate: 2550
