# A simulated insurer: no real company or claim stands behind these files.
# This is December's portfolio file, rolled to March and with its amounts reviewed.
name: Six-line insurer (simulated)
valuation_date: 2026-03-31
currency: EUR
unit: 1000 # amounts are in thousands, here and in the workbook
exchange_rates: {PLN: 4.30} # zloty for one euro
discount: 2.4%
simulations: 20000 # quick for a sample: the default is 100000
methods: [mack, mack_bootstrap, odp_bootstrap, calibrated] # the commentary says why not rjmcmc
scale_other_methods: true # a method that cannot follow our choices is scaled to our reserve

report:
  status: final
  author: Actuarial function
  purpose: To show the board the claims reserves, and how far they could worsen in a year. The data are simulated.
  decision: The board is asked to approve the reserves and the technical provisions.
  commentary:
    summary: >-
      The rise in earlier claims is on Motor liability, and we put most of it down to timing. Reports of
      November's storm have all but stopped, so its allowance for late claims falls from 25% to 5%.
    reserves: >-
      Late reports of last year's accidents come early in the year, which yearly triangles cannot show.
      So Motor liability's 2025 looks high and its 2026 low, and we judge the two together.
    range: >-
      We select the Mack bootstrap because it follows our choice of reserve on every line. Its record on
      incurred claims is poor, so we read it as the low end, and hold the standard formula's capital.
    backtest: Poland's loss in 2023 came in a year of high inflation. Cyber's was predicted from only five quarters of data.
    standard_formula: >-
      We leave out the RJMCMC method, which reads paid claims alone and does not converge on Property
      or Motor damage. When we tried it, it gave more than the standard formula.

# The export of the system that holds Property and Cyber. The other lines come as triangles.
claims:
  file: claims.csv
  unit: 1 # whole euros
  columns:
    claim: claim_id
    origin: accident_date
    valuation: transaction_date
    paid: paid
    case_movement: change_in_reserve
  origin_period: quarter

# The parts of the Solvency Capital Requirement that are calculated elsewhere, and own funds.
solvency_position:
  market: 46000
  default: 9200
  non_life: {catastrophe: 25000, lapse: 3000}
  operational: {earned_premium: 277000, prior_earned_premium: 261000, technical_provisions: 476000}
  mcr: {undertaking: non_life_classes_10_to_15}
  own_funds: {tier_1: 293000}

lines:
  - name: Motor liability
    segment: motor_liability
    paid: {file: triangles.xlsx, sheet: Motor liability paid, cumulative: true, last_diagonal: partial}
    incurred: {file: triangles.xlsx, sheet: Motor liability incurred, cumulative: true, last_diagonal: partial}
    earned_premium: {file: triangles.xlsx, sheet: Premium, column: Motor liability}
    basis: incurred
    exposure: {method: cape_cod, decay: 0.75, reason: Recent years are the best guide to the cost of injuries}
    select:
      - {origins: all, use: incurred, reason: Case reserves show large claims years before they are paid}
      - {origins: {latest: 2}, use: incurred_bf, reason: Young years say little of their own large claims}
    net: {quota_share: 20%}
    expenses: {share: 4%, reason: The average of three years}
    unearned: {premium: 47500, loss_ratio: 76%, expense_ratio: 12%, receivable: 9300, ceded: 20%, reason: The plan}
    premium_volume: 78000
    written_premium: 77000

  - name: Motor damage
    segment: other_motor
    paid: {file: triangles.xlsx, sheet: Motor damage paid, cumulative: true}
    incurred: {file: triangles.xlsx, sheet: Motor damage incurred, cumulative: true}
    earned_premium: {file: triangles.xlsx, sheet: Quarterly premium, column: Motor damage}
    basis: incurred
    select:
      - {origins: all, use: incurred, reason: Claims are reported within weeks and the factors allow for salvage}
    net: none
    expenses: {share: 4%, reason: The average of three years}
    unearned: {premium: 35000, loss_ratio: 68%, expense_ratio: 12%, receivable: 7200, reason: The plan}
    premium_volume: 72000
    written_premium: 70000

  - name: Property
    segment: fire_property
    claims:
      where: {line: Property}
      set_aside:
        - {name: November's storm, where: {event: STORM25}, uplift: 5%, reason: Only one new claim came in March}
    earned_premium: {file: triangles.xlsx, sheet: Quarterly premium, column: Property}
    basis: incurred
    exposure: {method: cape_cod, decay: 0.75, reason: Recent years are the best guide to building costs}
    select:
      - {origins: all, use: incurred, reason: Claims are reported within weeks}
      - {origins: {latest: 1}, use: incurred_bf, reason: One large fire should not be grossed up}
    net: {excess_of_loss: {retention: 500}}
    expenses: {share: 4%, reason: The average of three years}
    unearned: {premium: 9800, loss_ratio: 60%, expense_ratio: 15%, receivable: 1500, ceded: 3%, reason: The plan}
    premium_volume: 19300
    written_premium: 18800

  - name: General liability
    segment: general_liability
    paid: {file: triangles.xlsx, sheet: General liability paid, cumulative: true, last_diagonal: partial}
    incurred: {file: triangles.xlsx, sheet: General liability incurred, cumulative: true, last_diagonal: partial}
    earned_premium: {file: triangles.xlsx, sheet: Premium, column: General liability}
    basis: incurred
    factors:
      paid: {tail: {curve: exponential, fit_from: 96}, reason: The oldest year is still being paid}
      incurred: {tail: {factor: 1.015, from_age: 192}, reason: The years before 2010 still grow a little}
    exposure: {method: cape_cod, decay: 0.85, reason: Several years are needed to judge so slow a line}
    select:
      - {origins: all, use: {paid: 25%, incurred: 75%}, reason: Payments are a check on the case reserves}
      - {origins: {latest: 3}, use: incurred_bf, reason: Under a fifth is paid after three years}
    additions:
      - {name: Years before 2010, amount: 1990, reason: Their case reserves and a fifth more}
    net: none
    expenses: {share: 6%, reason: The average of three years}
    unearned: {premium: 27600, loss_ratio: 70%, expense_ratio: 15%, receivable: 4000, reason: The plan}
    premium_volume: 56500
    written_premium: 54600

  - name: Cyber
    segment: general_liability
    claims: {where: {line: Cyber}}
    earned_premium: {file: triangles.xlsx, sheet: Quarterly premium, column: Cyber}
    basis: incurred
    factors:
      paid: {tail: {factor: 1.5, from_age: 36, years: 3}, reason: Large claims stay open for up to six years}
      incurred: {tail: {factor: 1.05, from_age: 36}, reason: Three years are too few to show all the development}
    exposure: {loss_ratio: 60%, loss_ratio_cv: 20%, reason: The pricing loss ratio}
    select:
      - {origins: {latest: 2}, use: incurred_bf, reason: The line is new and its claims are few}
    net: none
    expenses: {share: 6%, reason: The average of three years}
    unearned: {premium: 8900, loss_ratio: 60%, expense_ratio: 20%, receivable: 1000, reason: The plan}
    premium_volume: 19500
    written_premium: 16500

  - name: Poland # a motor branch: its data and the amounts below are in thousands of zloty
    segment: motor_liability
    currency: PLN
    discount: 4.8%
    paid: {file: triangles.xlsx, sheet: Poland paid, cumulative: true, last_diagonal: partial}
    incurred: {file: triangles.xlsx, sheet: Poland incurred, cumulative: true, last_diagonal: partial}
    earned_premium: {file: triangles.xlsx, sheet: Premium, column: Poland}
    basis: incurred
    exposure: {method: cape_cod, decay: 0.75, reason: Recent years are the best guide to the cost of injuries}
    select:
      - {origins: all, use: incurred, reason: Case reserves show a claim long before it is paid}
      - {origins: {latest: 2}, use: incurred_bf, reason: Young years say little by themselves}
    net: none
    expenses: {share: 4%, reason: The average of three years}
    unearned: {premium: 66000, loss_ratio: 68%, expense_ratio: 14%, receivable: 12000, reason: The plan}
    premium_volume: 136000
    written_premium: 131000
