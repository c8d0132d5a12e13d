# The run before march.yaml, with the keys that cannot stand beside some of March's.
name: Every key
valuation_date: 2025-12-31
currency: EUR
unit: 1000
exchange_rates: {PLN: 4.22}
rules: eu2027
simulations: 500
methods: [mack_bootstrap]
discount: 2.5%
dependence: {synchronous: false}

claims:
  file: [old.parquet, 2024.xlsx, new.csv]
  unit: 1
  columns: {claim: claim_id, origin: accident_date, valuation: transaction_date, paid: paid, case_movement: change_in_reserve}

solvency_position:
  last_scr: 45000
  mcr: {absolute_floor: 2700}

lines:
  - name: Motor
    segment: motor_liability
    paid: {file: motor.xlsx, sheet: Paid, cumulative: true, origin_period: year, development_period: year, first_age: 12, regroup_to_years: true}
    inflation:
      index: {2019: 100, 2020: 102, 2021: 104, 2022: 110, 2023: 118, 2024: 122, 2025: 125}
      future_rate: 2%
      reason: The shock of 2022 has passed
    adverse_development_cover: {nominal_best_estimate: 25000, attachment: 26000, cover_size: 10000, cession_share: 80%, additional_premium: 300}
    premium_provision: 6000
    written_premium: 15000

  - name: Liability
    segment: general_liability
    incurred: {file: liability_incurred.csv, cumulative: true}
    basis: incurred
    paid_to_date: liability_paid_to_date.csv
    net:
      incurred: {file: liability_net_incurred.csv, cumulative: true}
      paid_to_date: liability_net_paid_to_date.csv
    adverse_development_cover: {factor: 0.9}
    premium_provision: 2900
    written_premium: 10000

  - name: Poland
    segment: motor_liability
    currency: PLN
    discount: 5%
    claims: {where: {line: Poland}, set_aside: [{name: Large claims, above: 2000}]}
    basis: incurred
    premium_provision: 8000
    written_premium: 25000

  - name: Damage
    segment: other_motor
    paid: {file: damage.csv, cumulative: true, columns: {origin: Year, development: Lag, value: Paid}}
    premium_provision: 3900
    written_premium: 13000
