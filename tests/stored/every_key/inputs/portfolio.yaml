# With december.yaml, every key that tests/stored/1 lacks. The data are simulated, and the choices
# are made to use the keys and not to find a good reserve.
name: Every key
valuation_date: 2026-03-31
currency: EUR
unit: 1000
exchange_rates: {PLN: 4.30}
simulations: 500
methods: [mack, mack_bootstrap, odp_bootstrap, calibrated]
scale_other_methods: true
discount: {rate: 2.4%}

claims:
  file: [old.parquet, 2024.xlsx, new.csv]
  unit: 1
  columns: {claim: claim_id, origin: accident_date, valuation: transaction_date, paid: paid, case_movement: change_in_reserve}
  origin_period: year
  development_period: year
  sheet: Claims
  range: A1
  decimal: "."
  day_first: true
  encoding: utf-8
  separator: ","
  year_end: 12

solvency_position:
  market: 9000
  default: 1800
  life: 500
  non_life: {catastrophe: 5000, lapse: 600}
  health: {catastrophe: 200, lapse: 50, slt: 100}
  intangible_assets: 100
  operational:
    earned_premium: 66000
    prior_earned_premium: 62000
    technical_provisions: 90000
    life_earned_premium: 100
    life_prior_earned_premium: 90
    life_technical_provisions: 2000
    unit_linked_expenses: 10
  technical_provisions_adjustment: -100
  capital_add_on: 1000
  mcr:
    undertaking: non_life
    life: {guaranteed: 100, discretionary: 50, unit_linked: 200, other: 2000, capital_at_risk: 5000}
  own_funds: {tier_1: 70000, tier_1_restricted: 2000, tier_2_ancillary: 1000, tier_3: 500}

report:
  purpose: A run that every release must open.
  decision: None is sought.
  commentary: {reserves: On the reserves., provisions: On the provisions.}

lines:
  - name: Motor
    segment: motor_liability
    paid: {file: motor.xlsx, sheet: Paid, range: A1, layout: wide, cumulative: true, last_diagonal: partial}
    case_reserves: {file: motor.xlsx, sheet: Case, last_diagonal: partial}
    earned_premium: {file: premium.csv, column: Motor liability}
    factors:
      reason: Each triangle has its own
      paid:
        average: simple
        latest_years: {years: 5, reason: Settlement has changed}
        drop: high_low
        tail: {curve: exponential}
        last_sigma: log_linear
      incurred:
        reason: Case reserves are steadier
        average: {use: geometric, reason: Ratios are skewed}
        drop: {use: high, reason: One large claim}
        exclude: [{diagonal: 2022}]
        selected_factors: [{ages: [72, 84], factor: 1.01, reason: One ratio is too few}]
        pattern: {12: 55%, 24: 80%, 36: 93%, 48: 100%, reason: Market data}
        pattern_weight: 50%
    exposure: {loss_ratio: 76%, loss_ratio_cv: 8%, reason: The plan}
    elapsed: 35%
    select:
      - {origins: all, use: incurred}
      - {origins: [2020], use: {case_reserves: 50%, munich: 25%, jab: 25%}}
      - {origins: {from: 2022, to: 2023}, use: {paid_benktander: 50%, incurred_benktander: 50%}}
      - {origins: {latest: 2}, use: {paid: 20%, incurred: 20%, paid_bf: 20%, incurred_bf: 20%, expected_loss: 20%}}
      - {origins: [2019], ultimate: 12000, reason: Settled in January}
    additions:
      - {name: Years before 2019, amount: 1900, reason: Their case reserves}
    net: {quota_share: 20%, reason: The treaty}
    expenses: 4%
    unearned: {premium: 9000, loss_ratio: 72%, expense_ratio: 12%, receivable: 1500, ceded: 10%, reason: The plan}
    premium: {next_year: 16000, last_year: 15000, future_short: 500, future_long: 200, capped: true}
    written_premium: 15500
    commentary: A word on the line.

  - name: Liability
    segment: general_liability
    paid: {file: liability_paid.csv, cumulative: true, last_diagonal: partial}
    incurred: {file: liability_incurred.csv, cumulative: true, last_diagonal: partial}
    earned_premium: {file: premium.csv, column: General liability}
    average: regression
    drop: low
    pattern: {file: patterns.csv, column: Liability, reason: Market data}
    pattern_weight: 50%
    exclude:
      - {link_ratio: {origin: 2021, ages: [12, 24]}}
      - {cell: {origin: 2020, ages: [24, 36]}}
    selected_factors: [{ages: [12, 24], factor: 4}]
    tail: {curve: inverse_power, fit_from: 36, years: 8, reason: Claims outlast the triangle}
    last_sigma: log_linear
    exposure: {method: cape_cod, origins: {latest: 2}, trend: 3%, decay: 0.75}
    net:
      paid: {file: liability_net_paid.csv, cumulative: true, last_diagonal: partial}
      case_reserves: {file: liability_net_case.csv, last_diagonal: partial}
      earned_premium: {file: premium.csv, column: General liability}
    best_estimate: 28000
    gross_best_estimate: 31000
    premium_provision: 3000
    gross_premium_provision: 3400
    risk_margin: 2500
    premium_volume: 11000
    written_premium: 10500
    usp:
      reserve_history: {volumes: [900, 980, 1100, 1150, 1240], outcomes: [910, 1020, 1030, 1190, 1210]}
      premium_history: {basis: gross, volumes: [900, 980, 1100, 1150, 1240], outcomes: [610, 720, 730, 850, 840]}
      reserve_method: 1
      representative: true
      net_of_reinsurance: true
      includes_expenses: true

  - name: Poland
    segment: motor_liability
    currency: PLN
    discount: {file: EIOPA_RFR_20260331.zip, curve: Poland, volatility_adjustment: true}
    claims:
      where: {line: Poland}
      first_origin: {origin: 2020, uplift: 20%, reason: Few are open}
      set_aside: [{name: Large claims, above: 1500, uplift: 10%, reason: Reserved one by one}]
      reason: The branch's rows
    earned_premium: {file: premium.csv, column: Poland}
    basis: incurred
    exposure: {method: bornhuetter_ferguson, origins: {from: 2025, to: 2026}, loss_ratio: 65%, loss_ratio_cv: 10%}
    elapsed: {share: 30%, reason: Winter is the worst season}
    tail: {factor: 1.02, from_age: 72, standard_error: 0.01, sigma: 0.1}
    net:
      excess_of_loss:
        - {retention: 400, limit: 10000, origins: {to: 2022}}
        - {retention: 500, limit: 20000, origins: {from: 2023}, reason: The 2023 renewal}
    expenses: {share: 4%, reason: Last year's cost}
    unearned: {premium: 13000, loss_ratio: 68%, ceded: 5%}
    premium_volume: 27000
    written_premium: 26000

  - name: Property
    segment: fire_property
    claims:
      where: {line: Property}
      first_origin: 2021
      set_aside: [{name: Storm, where: {event: STORM25}}]
    net: {excess_of_loss: {retention: 200, limit: 2000}}
    average: volume
    selected_method: mack
    premium_provision: 4000
    premium_volume: 15000
    written_premium: 14500

  - name: Damage
    segment: other_motor
    paid: {file: damage_ratios.csv, cumulative: true, ratio_to: Premium, last_diagonal: partial}
    net: none
    settings: {odp_bootstrap: {scale: constant}}
    sigma: {premium: 9%, non_proportional_factor: 90%}
    premium_provision: 4000
    premium_volume: 14000
    written_premium: 13500

  - name: Fleet
    segment: other_motor
    incurred:
      file: fleet.csv
      cumulative: true
      columns: {origin: Jahr, valuation: Stichtag, value: Stand, claim: claim_id}
      where: {Sparte: Flotte}
      separator: ";"
      decimal: ","
    basis: incurred
    paid_to_date: [1500, 1500, 1500, 100]
    net: {ratio: 0.85}
    premium_provision: 900
    premium_volume: 3500
    written_premium: 3000
