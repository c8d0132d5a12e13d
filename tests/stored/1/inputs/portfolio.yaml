# Claims: CAS Schedule P data, compiled by Glenn Meyers and Peng Shi. All other figures are invented.
name: Stored run
valuation_date: 2007-12-31
currency: EUR
unit: 1000
rules: rules.yaml
simulations: 1000
seed: 7
methods: [mack, mack_bootstrap, odp_bootstrap, rjmcmc, calibrated, munich]
selected_method: mack_bootstrap
settings:
  odp_bootstrap: {scale: constant, pseudo_data: gamma}
  rjmcmc: {tail_curve: power, row_prior_cv: 0.5, rereserve: chain_ladder}
discount: {file: curve.csv}
risk_adjustment: {confidence: 80%, horizon: one_year}
dependence: {copula: student_t, degrees_of_freedom: 4, correlations: 0.5, reason: A round figure}
solvency_position:
  market: 70000
  default: 18000
  non_life: {catastrophe: 45000, lapse: 6000}
  health: {catastrophe: 2000}
  operational: {earned_premium: 500000, prior_earned_premium: 380000, technical_provisions: 450000}
  deferred_tax_adjustment: -25000
  mcr: {undertaking: non_life_classes_10_to_15}
  own_funds: {tier_1: 310000, tier_2: 60000}
report:
  title: Format 1
  author: Actuarial function
  status: final
  locale: de_DE
  colour: "#7a1f3d"
  logo: logo.svg
  commentary: {summary: A run that every release must open.}
  templates: style

lines:
  - name: Motor
    segment: motor_liability
    paid: {file: commercial_auto_paid.csv, cumulative: true}
    incurred: {file: commercial_auto_incurred.csv, cumulative: true}
    earned_premium: {file: earned_premium.csv, column: commercial_auto}
    net: {quota_share: 20%}
    premium: {next_year: 70000, last_year: 68400, future_existing: 3500}
    non_proportional_cover: true
    regions: {2: 70%, 4: 30%}
    written_premium: 72000
    premium_provision: 31000

  - name: Liability
    segment: general_liability
    paid: {file: other_liability_paid.csv, cumulative: true}
    earned_premium: {file: earned_premium.csv, column: other_liability}
    exclude:
      - {link_ratio: {origin: 2003, development: 1}, reason: One large claim}
    latest_years: 8
    selected_factors: [{development: 8, factor: 1.03}]
    tail: {factor: 1.02, years: 3}
    exposure: {method: bornhuetter_ferguson, origins: [2006], loss_ratio: 68%, loss_ratio_cv: 10%}
    inflation: {future_rate: 1%}
    best_estimate: 330000
    scale_to_booked: true
    sigma: {reserve: 12%}
    premium_volume: 140000
    written_premium: 145000
    premium_provision: 52000

  - name: Medical
    segment: medical_expense
    best_estimate: 14900
    premium_volume: 30000
    written_premium: 30000
    premium_provision: 4000
