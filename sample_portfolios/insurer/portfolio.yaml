# A real insurer's filings, as an illustration only. README.md gives the source and the credit.
name: Employers Mutual (illustration)
valuation_date: 2007-12-31
currency: USD
unit: 1000
rules: eu2020 # Solvency II did not apply to this insurer, nor to anyone in 2007

report:
  purpose: >-
    An illustration from public US filings. It is not the insurer's own view, and Solvency II did
    not apply to it.
  commentary:
    reliance: >-
      The data are Schedule P filings of Employers Mutual (NAIC group 620), compiled for the
      Casualty Actuarial Society by Glenn Meyers and Peng Shi. They are net of reinsurance and stop
      at ten years of development. No tail, discounting or other judgement has been added.

lines:
  - name: Commercial auto
    segment: motor_liability
    paid: {file: commercial_auto_paid.csv, cumulative: true}
    incurred: {file: commercial_auto_incurred.csv, cumulative: true}
    earned_premium: {file: earned_premium.csv, column: commercial_auto}

  - name: Private auto
    segment: motor_liability
    paid: {file: private_passenger_auto_paid.csv, cumulative: true}
    incurred: {file: private_passenger_auto_incurred.csv, cumulative: true}
    earned_premium: {file: earned_premium.csv, column: private_passenger_auto}

  - name: Other liability
    segment: general_liability
    paid: {file: other_liability_paid.csv, cumulative: true}
    incurred: {file: other_liability_incurred.csv, cumulative: true}
    earned_premium: {file: earned_premium.csv, column: other_liability}

  - name: Products liability
    segment: general_liability
    paid: {file: products_liability_paid.csv, cumulative: true}
    incurred: {file: products_liability_incurred.csv, cumulative: true}
    earned_premium: {file: earned_premium.csv, column: products_liability}
