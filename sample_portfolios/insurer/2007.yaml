# A real insurer's filings, closed at the end of 2007 as an illustration. README.md gives the source.
# The discount rate and every choice of reserve are ours, not the insurer's.
# Run it with --previous on a run of 2006.yaml, to see why the figures moved.
name: Employers Mutual (illustration)
valuation_date: 2007-12-31
currency: USD
unit: 1000
rules: eu2020 # Solvency II did not apply to this insurer, nor to anyone in 2007
discount: 3.3% # one flat rate, near US Treasury yields of the time
scale_other_methods: true

report:
  status: final
  purpose: >-
    An illustration of a year-end close, from public US filings. The discount rate and the choice of
    reserve are ours, not the insurer's, and Solvency II did not apply to it.
  decision: The board is asked to approve the reserves at 31 December 2007, and to note their risk.
  commentary:
    summary: >-
      We have kept last year's methods. The discount rate falls from 4.7% to 3.3%, and the paid tails
      are shorter now that the triangles show a tenth year. Most of the release is on Other liability,
      where claims grew by much less than expected.
    backtest: >-
      The losses came in 2003 and 2004, when young liability years jumped: Other liability's 2003 by 76% in
      one year, and Products liability's 2002 fivefold in two. They stay in today's data.
    reliance: >-
      The data are Schedule P filings of Employers Mutual (NAIC group 620), compiled for the
      Casualty Actuarial Society by Glenn Meyers and Peng Shi. They are net of reinsurance. Accident
      years before 1998 are left out, and so are the insurer's other lines.

lines:
  - name: Commercial auto
    segment: motor_liability
    paid: {file: commercial_auto_paid.csv, cumulative: true}
    incurred: {file: commercial_auto_incurred.csv, cumulative: true}
    earned_premium: {file: earned_premium.csv, column: commercial_auto}
    basis: incurred
    exposure:
      method: cape_cod
      decay: 0.5
      reason: Loss ratios have halved since 1999, so only the nearest years are a guide
    select:
      - origins: all
        use: incurred
        reason: Incurred claims move little after three years, and the paid chain ladder is below them on 2002 to 2004
      - origins: {latest: 2}
        use: {paid_bf: 25%, incurred_bf: 75%}
        reason: Incurred claims have grown by anything from 13% to 37% in their second year

  - name: Private auto
    segment: motor_liability
    paid: {file: private_passenger_auto_paid.csv, cumulative: true}
    incurred: {file: private_passenger_auto_incurred.csv, cumulative: true}
    earned_premium: {file: earned_premium.csv, column: private_passenger_auto}
    select:
      - origins: all
        use: {paid: 50%, incurred: 50%}
        reason: Both triangles are steady, and their ultimates agree within 1% in total

  - name: Other liability
    segment: general_liability
    paid: {file: other_liability_paid.csv, cumulative: true}
    incurred: {file: other_liability_incurred.csv, cumulative: true}
    earned_premium: {file: earned_premium.csv, column: other_liability}
    basis: incurred
    factors:
      paid:
        tail: {factor: 1.06, reason: "Case reserves on 1998 are still 4% of its payments, and the incurred tail comes on top"}
      incurred:
        tail: {factor: 1.02, reason: "Incurred claims grow by about 2% a year up to the ninth, and one fall in the tenth is no ground to cut the tail"}
    exposure:
      method: cape_cod
      decay: 0.5
      reason: Premium has doubled since 1998 while claims have not, so only the nearest years are a guide
    select:
      - origins: all
        use: {paid: 50%, incurred: 50%}
        reason: With their tails, the two chain ladders are close on the older years
      - origins: {latest: 3}
        use: {paid_bf: 25%, incurred_bf: 75%}
        reason: Only two fifths is paid after three years

  - name: Products liability
    segment: general_liability
    paid: {file: products_liability_paid.csv, cumulative: true}
    incurred: {file: products_liability_incurred.csv, cumulative: true}
    earned_premium: {file: earned_premium.csv, column: products_liability}
    basis: incurred
    factors:
      paid:
        tail: {factor: 1.02, reason: Case reserves on 1998 are still 2% of its payments}
      incurred:
        selected_factors:
          - {ages: [96, 108], factor: 1, reason: Two small releases are no ground to expect more}
    exposure:
      method: cape_cod
      reason: Loss ratios run from about 30% to 80% with no clear trend, so all years count
    select:
      - origins: all
        use: incurred
        reason: Payments are too erratic to project, with second-year link ratios from 2 to nearly 10
      - origins: {latest: 3}
        use: incurred_bf
        reason: On so small a book, a young year says little about its own cost
