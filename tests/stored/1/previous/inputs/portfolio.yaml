# Claims: CAS Schedule P data, compiled by Glenn Meyers and Peng Shi.
name: Stored run
valuation_date: 2006-12-31
currency: EUR
unit: 1000
rules: eu2020
simulations: 1000
methods: [mack]
lines:
  - name: Motor
    segment: motor_liability
    paid: {file: commercial_auto_paid.csv, cumulative: true}
