# The reserve of the simulated insurer in insurer.py, as an actuary might book it.
name: Six-line insurer
valuation_date: 2025-12-31
currency: EUR
scale_other_methods: true

lines:
  - name: Motor liability
    segment: motor_liability
    paid: {file: triangles.xlsx, sheet: Motor liability paid, cumulative: true, last_diagonal: partial}
    incurred: {file: triangles.xlsx, sheet: Motor liability incurred, cumulative: true, last_diagonal: partial}
    earned_premium: {file: premium.csv, column: Motor liability}
    factors:
      paid: {tail: {curve: exponential, fit_from: 48}, reason: Injury claims outlast the triangle}
    exposure: {loss_ratio: 74%, loss_ratio_cv: 8%, reason: The plan's loss ratio}
    select:
      - {origins: all, use: incurred, reason: Case reserves show large claims years before they are paid}
      - origins: {latest: 2}
        use: {paid_bf: 25%, incurred_bf: 75%}
        reason: Young years say little of their own large claims

  - name: Motor damage
    segment: other_motor
    paid: {file: triangles.xlsx, sheet: Motor damage paid, cumulative: true, last_diagonal: partial}
    incurred: {file: triangles.xlsx, sheet: Motor damage incurred, cumulative: true, last_diagonal: partial}
    earned_premium: {file: premium.csv, column: Motor damage}
    exposure: {method: cape_cod, decay: 0.75, reason: Repair costs have risen since 2022}
    select:
      - {origins: all, use: {paid: 50%, incurred: 50%}, reason: Both show the salvage to come}
      - {origins: {latest: 1}, use: incurred_bf, reason: The same rule will serve a new year}

  - name: Property
    segment: fire_property
    paid: {file: triangles.xlsx, sheet: Property paid, cumulative: true, last_diagonal: partial}
    incurred: {file: triangles.xlsx, sheet: Property incurred, cumulative: true, last_diagonal: partial}
    earned_premium: {file: premium.csv, column: Property}
    exposure: {loss_ratio: 55%, loss_ratio_cv: 10%, reason: The plan's loss ratio with no storm}
    select:
      - {origins: all, use: incurred, reason: November's storm is reported but hardly paid}
      - origins: {from: 2025}
        use: incurred_bf
        reason: Late claims follow the premium, and should not be grossed up for the storm

  - name: General liability
    segment: general_liability
    paid: {file: triangles.xlsx, sheet: General liability paid, cumulative: true, last_diagonal: partial}
    incurred: {file: triangles.xlsx, sheet: General liability incurred, cumulative: true, last_diagonal: partial}
    earned_premium: {file: premium.csv, column: General liability}
    factors:
      paid: {tail: {curve: exponential, fit_from: 96}, reason: The oldest year is still being paid}
      incurred: {tail: {factor: 1.015}, reason: The years before 2010 still grow a little}
    exposure: {method: cape_cod, decay: 0.85, reason: Prices have not kept up with inflation}
    select:
      - {origins: all, use: {paid: 25%, incurred: 75%}}
      - {origins: {latest: 3}, use: incurred_bf, reason: Under a fifth is paid after three years}
    additions:
      - {name: Years before 2010, amount: 2200000, reason: Their case reserves and a fifth more}

  - name: Cyber
    segment: general_liability
    paid: {file: triangles.xlsx, sheet: Cyber paid, cumulative: true, last_diagonal: partial}
    incurred: {file: triangles.xlsx, sheet: Cyber incurred, cumulative: true, last_diagonal: partial}
    earned_premium: {file: premium.csv, column: Cyber}
    basis: incurred
    pattern: {12: 55%, 24: 87%, 36: 95%, 48: 99%, 60: 100%, reason: Three years are too few by themselves}
    pattern_weight: 50%
    exposure: {loss_ratio: 60%, loss_ratio_cv: 20%, reason: The pricing loss ratio}
    select:
      - {origins: {latest: 2}, use: incurred_benktander}

  - name: Poland  # converted to euro
    segment: motor_liability
    paid: {file: triangles.xlsx, sheet: Poland paid, cumulative: true, last_diagonal: partial}
    incurred: {file: triangles.xlsx, sheet: Poland incurred, cumulative: true, last_diagonal: partial}
    earned_premium: {file: premium.csv, column: Poland}
    exposure: {method: cape_cod, decay: 0.75}
    select:
      - {origins: all, use: incurred}
      - {origins: {latest: 2}, use: {paid_bf: 25%, incurred_benktander: 75%}}
