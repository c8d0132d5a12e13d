# The six-line insurer of insurer.py, closed from transactions.csv and premium.csv alone.
name: Six-line insurer
valuation_date: 2025-12-31
currency: EUR
exchange_rates: {PLN: 4.22}
discount: 2.5%
scale_other_methods: true

claims:
  file: transactions.csv
  columns: {claim: claim_id, origin: accident_date, valuation: transaction_date, paid: paid, case_movement: change_in_reserve}
  origin_period: year

solvency_position:
  market: 45000000
  default: 9000000
  non_life: {catastrophe: 40000000, lapse: 3000000}
  operational: {earned_premium: 328000000, prior_earned_premium: 308000000, technical_provisions: 510000000}
  mcr: {undertaking: non_life_classes_10_to_15}
  own_funds: {tier_1: 340000000}

lines:
  - name: Motor liability
    segment: motor_liability
    claims:
      where: {line: Motor liability}
      set_aside:
        - {name: Large claims, above: 3000000, uplift: 25%, reason: Injuries grow and more will pass the mark}
    net: {excess_of_loss: {retention: 1000000}}
    earned_premium: {file: premium.csv, column: Motor liability}
    basis: incurred
    exposure: &recent_years {method: cape_cod, decay: 0.75, reason: Costs have risen since 2022}
    select: &incurred_then_premium
      - {origins: all, use: incurred, reason: Case reserves show a claim long before it is paid}
      - {origins: {latest: 2}, use: incurred_bf, reason: Young years say little by themselves}
    expenses: 4%
    unearned: {premium: 46000000, loss_ratio: 76%, expense_ratio: 12%, receivable: 9000000, ceded: 4%}
    premium_volume: 92000000
    written_premium: 90000000

  - name: Motor damage
    segment: other_motor
    claims: {where: {line: Motor damage}}
    net: none
    earned_premium: {file: premium.csv, column: Motor damage}
    basis: incurred
    exposure: *recent_years
    select: *incurred_then_premium
    expenses: 4%
    unearned: {premium: 34000000, loss_ratio: 68%, expense_ratio: 12%, receivable: 7000000}
    premium_volume: 71000000
    written_premium: 69000000

  - name: Property
    segment: fire_property
    claims:
      where: {line: Property}
      set_aside:
        - {name: November's storm, where: {event: STORM25}, uplift: 25%, reason: Claims are still coming in}
    net: none
    earned_premium: {file: premium.csv, column: Property}
    basis: incurred
    exposure: *recent_years
    select: *incurred_then_premium
    expenses: 4%
    unearned: {premium: 38000000, loss_ratio: 60%, expense_ratio: 15%, receivable: 6000000}
    premium_volume: 78000000
    written_premium: 76000000

  - name: General liability
    segment: general_liability
    claims:
      where: {line: General liability}
      first_origin: {origin: 2010, uplift: 20%, reason: The few old claims are reserved one by one}
    net: none
    earned_premium: {file: premium.csv, column: General liability}
    basis: incurred
    tail: {factor: 1.015, reason: The years before 2010 still grow a little}
    exposure: *recent_years
    select:
      - {origins: all, use: incurred}
      - {origins: {latest: 3}, use: incurred_bf, reason: Claims take years to be reported}
    expenses: 6%
    unearned: {premium: 27000000, loss_ratio: 70%, expense_ratio: 15%, receivable: 4000000}
    premium_volume: 56000000
    written_premium: 54000000

  - name: Cyber
    segment: general_liability
    claims: {where: {line: Cyber}}
    net: none
    earned_premium: {file: premium.csv, column: Cyber}
    basis: incurred
    tail: {factor: 1.05, reason: The market's development after three years}
    exposure: {loss_ratio: 60%, loss_ratio_cv: 20%, reason: The pricing loss ratio}
    select: *incurred_then_premium
    expenses: 6%
    unearned: {premium: 8000000, loss_ratio: 60%, expense_ratio: 20%, receivable: 1000000}
    premium_volume: 18000000
    written_premium: 15000000

  - name: Poland  # its data and the amounts below are in zloty
    segment: motor_liability
    currency: PLN
    discount: 5%
    claims: {where: {line: Poland}}
    net: none
    earned_premium: {file: premium.csv, column: Poland}
    basis: incurred
    exposure: *recent_years
    select: *incurred_then_premium
    expenses: 4%
    unearned: {premium: 64000000, loss_ratio: 68%, expense_ratio: 14%, receivable: 12000000}
    premium_volume: 134000000
    written_premium: 129000000
